"""Image files as other programs write them, from their specifications."""
import struct
import zlib

GREY, RGB, PALETTE, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6


def png_of(chunks):
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in chunks)


def packed_rows(rows):
    return zlib.compress(b"".join(bytes([0, *row]) for row in rows))


def png(width, height, depth, kind, rows, interlaced=False, **chunks):
    """A PNG of unfiltered rows, with further chunks by name."""
    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlaced)
    named = dict(IHDR=header, **chunks, IDAT=packed_rows(rows), IEND=b"")
    return png_of((name.encode(), body) for name, body in named.items())


def apng(width, patches, milliseconds=100, plays=0, still=None):
    """One row of grey and alpha. A patch is (x, values, disposal, blends)."""
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", width, 1, 8, GREY_ALPHA, 0, 0, 0)),
              (b"acTL", struct.pack(">II", len(patches), plays))]
    if still:
        chunks.append((b"IDAT", packed_rows([still])))
    numbers = iter(range(2 * len(patches)))
    for index, (x, values, disposal, blends) in enumerate(patches):
        chunks.append((b"fcTL", struct.pack(">5I2H2B", next(numbers), len(values) // 2, 1, x, 0,
                                            milliseconds, 1000, disposal, blends)))
        data = packed_rows([values])
        is_first = not index and not still
        chunks.append((b"IDAT", data) if is_first else (b"fdAT", struct.pack(">I", next(numbers)) + data))
    return png_of([*chunks, (b"IEND", b"")])


def gif(width, patches, centiseconds=10):
    """One row of greys below 127, which stands for clear. A patch is (x, levels, disposal)."""
    file = b"GIF89a" + struct.pack("<2H3B", width, 1, 0x86, 0, 0) + bytes(i // 3 for i in range(3 * 128))
    file += b"\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"
    for x, levels, disposal in patches:
        file += b"\x21\xf9\x04" + struct.pack("<BH2B", disposal << 2 | 1, centiseconds, 127, 0)
        # With seven bits a pixel, each code is a byte: 128 starts, and 129 ends.
        file += b"," + struct.pack("<4H3B", x, 0, len(levels), 1, 0, 7, len(levels) + 2)
        file += bytes([128, *levels, 129, 0])
    return file + b";"


def exr(*parts):
    """One pixel. A part maps channel names to a float or an int; of several, each is (name, channels)."""
    def attribute(name, kind, value):
        return f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value

    several = len(parts) > 1
    headers, blocks = b"", []
    for index, (name, channels) in enumerate(parts if several else [("", parts[0])]):
        values = sorted(channels.items())
        listed = b"".join(key.encode() + struct.pack("<x4i", 2 * isinstance(value, float), 0, 1, 1)
                          for key, value in values)
        headers += b"".join([
            attribute("channels", "chlist", listed + b"\0"), attribute("compression", "compression", b"\0"),
            attribute("dataWindow", "box2i", bytes(16)), attribute("displayWindow", "box2i", bytes(16)),
            attribute("lineOrder", "lineOrder", b"\0"), attribute("screenWindowCenter", "v2f", bytes(8)),
            attribute("pixelAspectRatio", "float", struct.pack("<f", 1)),
            attribute("screenWindowWidth", "float", struct.pack("<f", 1))])
        if several:
            headers += attribute("name", "string", name.encode())
            headers += attribute("type", "string", b"scanlineimage")
            headers += attribute("chunkCount", "int", struct.pack("<i", 1))
        headers += b"\0"
        data = b"".join(struct.pack("<f" if isinstance(value, float) else "<I", value) for _, value in values)
        blocks.append(struct.pack("<i", index) * several + struct.pack("<2i", 0, len(data)) + data)
    file = b"v/1\1" + struct.pack("<i", 2 | several << 12) + headers + b"\0" * several
    start = len(file) + 8 * len(blocks)
    offsets = [start + sum(map(len, blocks[:i])) for i in range(len(blocks))]
    return file + struct.pack(f"<{len(blocks)}Q", *offsets) + b"".join(blocks)
