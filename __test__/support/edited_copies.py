"""Saves edited copies of a folder's JPEGs as <output>/<edit>/<number>.jpg, numbered in name order."""

import json
import pathlib
import sys

from PIL import Image, ImageDraw, ImageEnhance, ImageFont, ImageOps


def cropped(left, top, right, bottom):
    def crop(image, _):
        w, h = image.size
        return image.crop((round(left * w), round(top * h), round(w - right * w), round(h - bottom * h)))

    return crop


def watermarked(image, number):
    """White text that shows through, in turn at the lower right, the lower left and the centre."""
    w, h = image.size
    layer = Image.new("RGBA", image.size, (255, 255, 255, 0))
    place, anchor = [((0.97 * w, 0.96 * h), "rd"), ((0.03 * w, 0.96 * h), "ld"), ((w / 2, h / 2), "mm")][number % 3]
    font = ImageFont.load_default(min(w, h) // 14)
    ImageDraw.Draw(layer).text(place, "© example.com", (255, 255, 255, 150), font, anchor)
    return Image.alpha_composite(image.convert("RGBA"), layer).convert("RGB")


def in_window(image, number):
    """In turn a light and a dark window, with margins of three widths."""
    page, bar, ink = [((240,) * 3, (60, 63, 70), "white"), ((32, 33, 36), (205, 210, 220), "black")][number % 2]
    (w, h), margin = image.size, [24, 50, 110][number % 3]
    window = Image.new("RGB", (w + 2 * margin, h + 2 * margin + 36), page)
    draw = ImageDraw.Draw(window)
    draw.rectangle((0, 0, window.width, 35), bar)
    draw.text((90, 10), f"photo-{number}.jpg - Viewer", ink, ImageFont.load_default(14))
    for place, colour in enumerate(["red", "orange", "green"]):
        draw.ellipse((12 + 22 * place, 11, 26 + 22 * place, 25), colour)
    window.paste(image, (margin, margin + 36))
    return window


EDITS = {
    "half size": lambda image, _: image.resize((image.width // 2, image.height // 2), Image.LANCZOS),
    "gray": lambda image, _: image.convert("L"),
    "30% brighter": lambda image, _: ImageEnhance.Brightness(image).enhance(1.3),
    "watermarked": watermarked,
    "mirrored": lambda image, _: ImageOps.mirror(image),
    "turned": lambda image, number: image.rotate(90 * (1 + number % 3), expand=True),
    "10% cropped": cropped(0.05, 0.05, 0.05, 0.05),
    "10% cut from the bottom": cropped(0, 0, 0, 0.1),
    "in a window": in_window,
    "20% cropped": cropped(0.1, 0.1, 0.1, 0.1),
}


def save_copies(folder, output, edits):
    originals = sorted(pathlib.Path(folder).glob("*.jpg"))
    for number, path in enumerate(originals):
        image = Image.open(path).convert("RGB")
        for name, edit in edits.items():
            (pathlib.Path(output) / name).mkdir(parents=True, exist_ok=True)
            edit(image, number).save(pathlib.Path(output) / name / f"{number:04}.jpg", quality=80)
    return [str(path) for path in originals]


if __name__ == "__main__":
    print(json.dumps(save_copies(sys.argv[1], sys.argv[2], EDITS)))
