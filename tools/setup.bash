# Shared by tools/run, tools/test, tools/lint and .ci/run. All messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cores=$(nproc 2>/dev/null || echo 2)

# For the interpreter that the packages are for, whichever comes first on the PATH.
# shellcheck disable=SC2034
with_python=(-DGLINT_PYTHON=ON "-DPython_EXECUTABLE=$(PATH=/usr/bin:$PATH command -v python3 || echo /usr/bin/python3)")

say() { echo "glint: $*" >&2; }

# Not status 1, which means that images differ.
give_up() {
  say "$@"
  exit 2
}

# packages_of GROUP...
packages_of() {
  local group package
  while read -r group package; do
    if [[ -n $group && " $* " == *" $group "* ]]; then echo "$package"; fi
  done <"$root/tools/packages"
}

missing_packages() {
  local wanted
  mapfile -t wanted < <(packages_of "$@" | sort -u)
  printf '%s\n' "${wanted[@]}" | grep -vxF -f <(
    dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null | sed -n 's/^installed //p'
  ) || true
}

# install_packages GROUP...
install_packages() {
  local missing as_root=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [[ -x $root/build/glint && $* == build ]] ||
      say "no apt here; install your system's equivalents of these Debian packages:" \
        "$(packages_of "$@" | tr '\n' ' ')"
    return
  fi
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "no sudo here; ask an administrator to run: apt-get install ${missing[*]}"
      return
    fi
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  # A source that cannot be reached is seldom the one that holds these packages.
  "${apt[@]}" update </dev/null >&2 || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" </dev/null >&2 ||
    give_up "could not install the packages; as root, run: apt-get install ${missing[*]}"
  installed_something=yes
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  echo "$output" >&2
  return 1
}

# configure PRESET FOLDER [-DOPTION=VALUE...]: keeps whatever else the folder was configured with.
configure() {
  local preset=$1 folder=$root/$2 source
  shift 2
  source=$(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$folder/CMakeCache.txt" 2>/dev/null) || true
  if [[ $source -ef $root && (-f $folder/build.ninja || -f $folder/Makefile) ]]; then
    [[ $# == 0 && -z ${installed_something-} ]] || quietly cmake "$@" "$folder"
  else
    # The folder is new, was left half configured, or was made for a checkout that has moved.
    say "configuring $folder; the first build takes a few minutes"
    rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
    (cd "$root" && quietly cmake --preset "$preset" "$@")
  fi || give_up "could not configure the build; the packages that it needs are listed in tools/packages"
}

# build FOLDER TARGET: silent if there is nothing to do.
build() {
  cmake --build "$root/$1" --target "$2" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}" </dev/null 2>&1 |
    { grep --line-buffered -vE 'no work to do|Re-checking globbed' || true; } >&2 ||
    give_up "the build failed"
}

# Lets several scripts start at once: one builds, and the others wait. Closing descriptor 9 ends the turn.
take_turn() {
  exec 9<"$root/tools/packages"
  if command -v flock >/dev/null; then flock 9 || true; fi
}

# run_tests FOLDER [CTEST OPTION...]
run_tests() {
  ctest --test-dir "$root/$1" --parallel "$cores" --output-on-failure --no-tests=error "${@:2}"
}
