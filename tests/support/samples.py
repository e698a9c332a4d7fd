"""Small good files for each parser: the damage tests' subjects, and the fuzzers' first corpus.

    samples.py FOLDER
"""

import gzip
import json
import sys
import zlib
from pathlib import Path

import dicom_files
import model_files
import nibabel
import numcodecs
import numpy
import tifffile
from PIL import Image
from pydicom import uid

SWC = "# a fork\n1 1 0 0 0 2.5 -1\n2 3 3 4 0 1 1\n3 3 3 4 12 0.5 2\n4 3 6 8 0 0.25 2\n"
CSV = "x0,y0,z0,r0,x1,y1,z1,r1,flow\n"
CSV += "0,0,0,2.5,3,4,0,1,7.5\n3,4,0,1,3,4,12,0.5,5\n3,4,0,1,6,8,0,0.25,2.5\n"
PARSERS = ["csv", "dicom", "metaimage", "nifti", "nrrd", "ply", "png", "stl", "swc", "tiff", "vtk"]
PARSERS += ["vtree", "zarr"]
STORED = Path(__file__).resolve().parents[1] / "samples"


def write_samples(root):
    def at(name):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        return root / name

    voxels = (37 * numpy.arange(120)).astype("<u2").reshape(5, 4, 6)
    nibabel.save(nibabel.Nifti1Image(voxels[:2], numpy.eye(4)), at("nifti/one.nii"))
    nibabel.save(
        nibabel.Nifti2Image(voxels.reshape(5, 4, 3, 2), numpy.eye(4)), at("nifti/two.nii.gz")
    )
    nrrd = b"NRRD0005\ntype: ushort\ndimension: 4\nspace: LPS\nsizes: 2 3 4 5\nendian: big\n"
    nrrd += b"space directions: none (1,0,0) (0,1,0) (0,0,2)\nspace origin: (1,2,3)\nencoding: "
    at("nrrd/raw").write_bytes(nrrd + b"raw\n\n" + voxels.tobytes())
    at("nrrd/gzip").write_bytes(
        nrrd + b"gzip\nbyte skip: -1\n\n" + gzip.compress(voxels.tobytes(), mtime=0)
    )
    meta = b"NDims = 3\nDimSize = 6 4 5\nElementSpacing = 1 1 2\nOffset = 1 2 3\n"
    meta += b"ElementType = MET_USHORT\n"
    at("metaimage/raw").write_bytes(
        meta + b"HeaderSize = 0\nElementDataFile = LOCAL\n" + voxels.tobytes()
    )
    at("metaimage/zlib").write_bytes(
        meta + b"CompressedData = True\nElementDataFile = LOCAL\n" + zlib.compress(voxels)
    )

    places = [(0, 0, z) for z in (0, 1, 3)]
    dicom_files.write_enhanced(
        at("dicom/enhanced"), voxels[:3], places, [1, 2, 3], delimited=True, PixelPaddingValue=0
    )
    dicom_files.write(
        at("dicom/implicit"),
        voxels,
        syntax=uid.ImplicitVRLittleEndian,
        PhotometricInterpretation="MONOCHROME1",
    )
    dicom_files.write(
        at("dicom/deflated"), voxels[0], (0, 0, 0), syntax=uid.DeflatedExplicitVRLittleEndian
    )
    dicom_files.write_mosaic(at("dicom/mosaic"), voxels[:, :2, :3], True)
    dicom_files.compress(dicom_files.write(at("dicom/rle"), voxels[0], (0, 0, 0)), "--rle")

    tifffile.imwrite(
        at("tiff/imagej"),
        voxels[:4].reshape(2, 2, 4, 6),
        imagej=True,
        resolution=(2, 2),
        metadata={"unit": "um", "spacing": 3},
    )
    tifffile.imwrite(
        at("tiff/tiled"), voxels[:2], tile=(16, 16), compression="zlib", photometric="minisblack"
    )
    Image.fromarray(voxels[0].astype("i4")).save(at("png/grey"), "PNG")
    Image.fromarray(voxels[:3].T.astype("u1")).save(at("png/colour"), "PNG")

    forms = [model_files.Vtk(*form) for form in model_files.VTK_FORMS]
    at("vtk/text").write_bytes(forms[0].poly("Strips", [[0, 2, 4, 1]]))
    at("vtk/lines").write_bytes(forms[2].poly("Lines", [[0, 1, 2], [1, 3]], radii=range(6)))
    at("vtk/image").write_bytes(forms[5].image(voxels, numpy.eye(4)))
    at("vtk/mesh").write_bytes(forms[3].poly("Polys", model_files.FACES[:2]))
    at("ply/text").write_bytes(model_files.ply("ascii"))
    at("ply/binary").write_bytes(model_files.ply("binary_little_endian"))
    at("stl/text").write_bytes(model_files.text_stl())
    at("stl/binary").write_bytes(model_files.binary_stl())
    for name in ("fork", "pages"):
        at(f"vtree/{name}").write_bytes((STORED / f"{name}-v1.vtree").read_bytes())
    scale = [{"type": "scale", "scale": [2, 1, 1]}]
    image = {"axes": [*"zyx"], "datasets": [{"path": "0", "coordinateTransformations": scale}]}
    for codec in (numcodecs.Blosc(), numcodecs.Zstd()):
        array = {"shape": [5, 4, 5], "chunks": [5, 4, 6], "dtype": "<u2", "order": "C"}
        array["compressor"] = {"id": codec.codec_id}
        texts = [json.dumps(one).encode() for one in ({"multiscales": [image]}, array)]
        at(f"zarr/{codec.codec_id}").write_bytes(b"\0".join([*texts, codec.encode(voxels)]))
    at("swc/plain").write_text(SWC)
    at("swc/european").write_text(SWC.replace(" ", ";").replace(".", ","), "utf-16")
    at("csv/plain").write_text(CSV)
    at("csv/european").write_text(
        '"Fork, ü"\r\n' + CSV.replace(",", ";").replace(".", ","), "cp1252"
    )


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
