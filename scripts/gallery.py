#!/usr/bin/python3
"""Draws the README's gallery and the start page's thumbnails, from the built-in phantoms."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from timing import VERGENCE

ROOT = Path(__file__).resolve().parents[1]
FONT = "/usr/share/fonts/truetype/roboto/unhinted/RobotoTTF/Roboto-Medium.ttf"
TILE = 400
THUMBNAIL = 192
COLUMNS = 3

# The thumbnail's name, the caption, and the arguments of `vergence render`.
PICTURES = [
    ("vessels", "DEMIP with the colour sphere", "demo:vessels --set sphere.visible=true"),
    ("colon", "Virtual colonoscopy", "demo:colon --mode lumen --set flight.position=120"),
    ("head", "CT, MR and PET, with the skull peeled", "demo:head --mode skull-peel"),
    ("coronary", "A coronary tree", "demo:coronary"),
    ("em", "An electron micrograph", "demo:em"),
    ("demip", "A study's stimulus, in stereo", "demo:skull --mode demip --stereo anaglyph"),
]


def render(arguments: str) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "picture.png"
        size = f"{2 * TILE}x{2 * TILE}"
        subprocess.run(
            [VERGENCE, "render", *arguments.split(), "--size", size, "-o", path], check=True
        )
        return Image.open(path).convert("RGB")


def main() -> None:
    sheet = Image.new("RGB", (COLUMNS * TILE, len(PICTURES) // COLUMNS * TILE))
    pen = ImageDraw.Draw(sheet)
    for number, (name, caption, arguments) in enumerate(PICTURES):
        picture = render(arguments)
        small = picture.resize((THUMBNAIL, THUMBNAIL), Image.LANCZOS)
        small.quantize(128).save(ROOT / "assets" / "thumbnails" / f"{name}.png", optimize=True)
        x, y = number % COLUMNS * TILE, number // COLUMNS * TILE
        sheet.paste(picture.resize((TILE, TILE), Image.LANCZOS), (x, y))
        font = ImageFont.truetype(FONT, 17)
        pen.text((x + 12, y + 8), caption, "white", font, stroke_width=2, stroke_fill="black")
    sheet.save(ROOT / "docs" / "images" / "gallery.jpg", quality=90, subsampling=0)


if __name__ == "__main__":
    main()
