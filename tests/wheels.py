"""A project that depends on a package whose wheels lie in its own repository."""

import io
import zipfile

OLD_API = "def shout(text):\n    return text.upper()\n"
NEW_API = "def yell(text):\n    return text.upper()\n"
APP = "import loud\n\ndef greet(name):\n    return loud.shout(name)\n"
TEST = "from app import greet\n\ndef test_greet():\n    assert greet('a') == 'A'\n"


def wheel(package, version, source):
    info = f"{package}-{version}.dist-info"
    files = {
        f"{package}.py": source,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{name},,\n" for name in [*files, f"{info}/RECORD"])
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return {f"wheels/{package}-{version}-py3-none-any.whl": content.getvalue()}


WHEELS = {
    **wheel("loud", "1.0", OLD_API),
    **wheel("loud", "2.0", NEW_API),
    **wheel("quiet", "1.0", ""),
    **wheel("quiet", "2.0", ""),
}


def requirements(*pins):
    return {"requirements.txt": "\n".join(["--no-index", "--find-links wheels", *pins, ""])}


def bump(project, *before, test=TEST):
    """Commit a base with these pins, and move both packages to 2.0."""
    project.write({**WHEELS, **requirements(*before)}, app=APP, test_app=test).commit()
    return project.write(requirements("quiet==2.0", "loud==2.0"))
