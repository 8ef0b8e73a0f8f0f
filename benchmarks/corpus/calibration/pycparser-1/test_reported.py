from pycparser import CParser

SOURCE = """
int dispatch(int opcode) {
    switch (opcode) {
    }
    return -1;
}
"""


def test_generated_dispatcher_is_parsed():
    (function,) = CParser().parse(SOURCE).ext
    assert function.decl.name == "dispatch"
