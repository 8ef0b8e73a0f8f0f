import pytest
from wcmatch import fnmatch, glob


@pytest.mark.parametrize(
    "pattern, hit, miss",
    [
        ("!(a).@(c|h)", "b.c", "a.h"),
        ("!(a|b).@(c|h)", "z.h", "b.c"),
        ("!(tmp)-+(0|1)", "log-01", "tmp-1"),
        ("!(x)_*(a|b)", "y_", "x_ab"),
        ("!(old).txt?(.gz|.xz)", "new.txt.gz", "old.txt"),
        ("lib!(c).@(so|a|dll)", "libm.a", "libc.so"),
        ("@(a|b)!(1).@(x|y)", "a2.x", "b1.y"),
        ("!(a).c", "b.c", "a.c"),
        ("!(a|b).c", "z.c", "b.c"),
        ("!(a).@(c)", "b.c", "a.c"),
        ("*.@(c|h)", "a.h", "a.o"),
        ("@(a|b)-!(1)", "a-2", "b-1"),
        ("+(a|b).!(c|h)", "ab.o", "ab.c"),
        ("!(a).[ch]", "b.h", "a.c"),
        ("?(x|y)*(0|1)", "x01", "z01"),
        ("!(@(a|b))", "c", "a"),
    ],
)
def test_name(pattern, hit, miss):
    assert fnmatch.filter([hit, miss], pattern, flags=fnmatch.EXTMATCH) == [hit]


@pytest.mark.parametrize(
    "pattern, hit, miss",
    [
        ("src/!(main).@(c|h)", "src/util.c", "src/main.h"),
        ("!(a)-@(1|2)/f", "b-1/f", "a-2/f"),
        ("!(build)/*.@(c|h)", "src/a.c", "build/a.c"),
        ("@(src|lib)/!(main).c", "lib/a.c", "src/main.c"),
    ],
)
def test_path(pattern, hit, miss):
    assert glob.globfilter([hit, miss], pattern, flags=glob.EXTGLOB) == [hit]
