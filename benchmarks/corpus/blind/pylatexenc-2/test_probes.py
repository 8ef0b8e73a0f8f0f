import pytest
from pylatexenc.latex2text import LatexNodes2Text


@pytest.mark.parametrize(
    "latex",
    [
        r"$\hat\vec{a}$",
        r"\textbf\'e",
        r"\emph\`{a}",
        r"\'\^e",
        r"$\mathrm\hat x$",
        r"$\frac\bar x$",
        r"$\sqrt\tilde{n}$",
        r"\textit\c{c}",
        r"$\hat{\vec{a}}$",
        r"\textbf{\'e}",
        r"\`a",
        r"\'{\^e}",
        r"$\hat\alpha$",
        r"\'\i{}",
        r"$\frac{\bar x}{2}$",
        r"\c{c}",
        r"\^{}",
        r"$\mathrm\beta$",
    ],
)
def test_surroundings_survive(latex):
    text = LatexNodes2Text().latex_to_text(f"before {latex} after")
    assert text.startswith("before") and text.endswith("after")
