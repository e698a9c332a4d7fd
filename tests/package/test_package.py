"""The .deb, unpacked somewhere else, as a user and as a programmer would meet it."""

import os
import subprocess

import numpy
import pictures
import pytest
from program import BUILD, ROOT, run


def output(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
    [path] = folder.glob("vergence_*.deb")
    output("dpkg-deb", "-x", path, folder / "root")
    return path


@pytest.fixture
def usr(package):
    return package.parent / "root" / "usr"


def test_the_program_needs_nothing_of_the_checkout(package, usr, tmp_path):
    depends = output("dpkg-deb", "-f", package, "Depends")
    assert all(name in depends for name in ("libepoxy", "libopenxr-loader", "libegl1"))
    program = usr / "bin" / "vergence"
    assert str(ROOT) not in output("readelf", "-d", program, *usr.glob("lib/**/libvergence.so"))
    output(program, "render", "demo:bars", "--size", 64, "-o", "there.png", cwd=tmp_path)
    run("render", "demo:bars", "--size", 64, "-o", tmp_path / "here.png")
    assert (tmp_path / "there.png").read_bytes() == (tmp_path / "here.png").read_bytes()


def test_the_desktop_entry_and_the_man_page_are_valid(usr):
    assert "error" not in output(
        "desktop-file-validate", usr / "share/applications/vergence.desktop"
    )
    assert (usr / "share/icons/hicolor/scalable/apps/vergence.svg").exists()
    wide = {**os.environ, "MANWIDTH": "120", "LC_ALL": "C.UTF-8"}
    page = output("man", "--warnings", "-l", usr / "share/man/man1/vergence.1.gz", env=wide)
    assert "vergence study run" in page and "--eye-separation MM" in page and "warning:" not in page


@pytest.mark.parametrize(
    "line, offered",
    [
        ("vergence ren", "render"),
        ("vergence study an", "analyze"),
        ("vergence study run p.json --partic", "--participant"),
        ("vergence render a.nii --mode demip-s", "demip-sphere"),
        ("vergence --set headset.fov", "headset.foveation="),
        ("vergence info demo:col", "colon"),
        ("vergence info sc", ""),
    ],
)
def test_bash_completes(usr, line, offered):
    script = """source "$0"; COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=($1) COMP_WORDBREAKS=:
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _vergence vergence "${COMP_WORDS[@]: -1}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[*]}" """
    completion = usr / "share/bash-completion/completions/vergence"
    assert output("bash", "-c", script, completion, line).strip() == offered


def test_the_example_builds_against_it_and_draws_what_the_program_does(usr, tmp_path):
    assert [path.name for path in (usr / "include").rglob("*.h")] == ["vergence.h"]
    example = usr / "share/doc/vergence/example"
    output("cmake", "-S", example, "-B", tmp_path, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={usr}")
    output("cmake", "--build", tmp_path)
    output(tmp_path / "anaglyph", "demo:bars", tmp_path / "theirs.png")
    look = ("--mode", "demip", "--stereo", "anaglyph", "--size", 512)
    run("render", "demo:bars", *look, "-o", tmp_path / "ours.png")
    theirs, ours = (pictures.from_png(tmp_path / name) for name in ("theirs.png", "ours.png"))
    assert ours.any() and numpy.array_equal(theirs, ours)
    failed = subprocess.run([tmp_path / "anaglyph", "lost.nii", "x.png"], capture_output=True)
    assert failed.returncode == 1 and b"lost.nii" in failed.stderr
