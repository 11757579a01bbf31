"""usage: type_names.py SOURCE...

Fails if two C++ files define a type of one name in one namespace, outside anonymous namespaces. Compiler and
linker accept that in silence, and then use the inline functions of one type for both.
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

NOT_CODE = re.compile(r"""
    //[^\n]* | /\*.*?\*/
  | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\])*" | (?<!\w)'(?:\\.|[^'\\])*'
  | ^[ \t]*\#(?:\\\n|[^\n])*
  | \[\[[^\]]*\]\] | \balignas\([^)]*\)
""", re.S | re.M | re.X)
NAMESPACE = re.compile(r"\bnamespace\s*([\w:]*)\s*\Z")
TYPE = re.compile(r"\b(?:struct|class|union|enum)\s+(\w+(?:::\w+)*)\s*(?:final\s*)?(?::[^:].*)?\Z", re.S)


def defined_types(source: str) -> Iterator[tuple[str, int]]:
    """The qualified name and line of each type defined directly in a named or the global namespace."""
    code = NOT_CODE.sub(lambda found: " " + "\n" * found[0].count("\n"), source)
    # A scope has no name here if it hides its types: an anonymous namespace, a class or a function.
    scopes: list[str] = []
    for statement in re.finditer(r"([^{};]*)([{};])", code):
        head, end = statement.groups()
        if end == "}":
            del scopes[-1:]
        elif end == "{":
            if all(scopes) and (found := TYPE.search(head)):
                line = 1 + code.count("\n", 0, statement.start() + found.start(1))
                yield "::".join([*scopes, found[1]]), line
            namespace = NAMESPACE.search(head)
            scopes.append(namespace[1] if namespace else "")


def main(files: list[str]) -> int:
    first_places: dict[str, tuple[str, int]] = {}
    status = 0
    for file in files:
        for name, line in defined_types(Path(file).read_text(encoding="utf-8")):
            first_file, first_line = first_places.setdefault(name, (file, line))
            if first_file != file:
                print(f"{file}:{line}: {name} is also defined at {first_file}:{first_line}")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
