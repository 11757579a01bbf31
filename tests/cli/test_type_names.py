"""The lint against two types of one name."""
import sys

from harness import PROJECT, GlintTest


class TypeNameTest(GlintTest):
    def check(self, second, status):
        self.write("a.hpp", "namespace glint::cli {\nstruct Box { int side = 1'000; };\n}")
        self.write("b.cpp", second)
        return self.run_program(sys.executable, PROJECT / "tools/type_names.py", "a.hpp", "b.cpp",
                                status=status).stdout

    def test_a_second_definition_is_found(self):
        for definition in ["struct Box {};", "class alignas(64) Box final : public A<B::C> {};",
                           "enum class Box : int { lid };", "template <class T> struct Box {};",
                           "namespace { char c = '{'; auto s = R\"(\"{)\"; } union Box {};"]:
            with self.subTest(definition):
                self.assertEqual(self.check(f"namespace glint {{ namespace cli {{\n\n{definition}\n}}}}", 1),
                                 "b.cpp:3: glint::cli::Box is also defined at a.hpp:2\n")

    def test_what_cannot_clash_is_let_be(self):
        for code in ["struct Box;", "namespace { struct Box {}; }", "namespace inner { struct Box {}; }",
                     "struct Shelf { struct Box {}; };", "void f() { struct Box {}; }", "// struct Box {};\n",
                     "struct Box::Lid {};", "template <class Box> void f() {}"]:
            with self.subTest(code):
                self.check(f"namespace glint::cli {{ {code} }}", 0)
