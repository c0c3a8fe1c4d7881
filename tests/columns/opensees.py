"""Failure loads by OpenSees, for seeded random columns.

`python -m tests.columns.opensees` writes them to opensees.json, which the tests read. That needs
`pip install openseespy`, whose licence keeps it from being a dependency.

The model has twelve force-based fibre elements with corotational geometry, `Concrete01` with no
softening, `Steel01`, holes for the bars, and a zero-length spring at each end. It is loaded in
proportion, to its peak load or until a section reaches an ultimate strain.
"""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

import colrel as cr
from colrel.columns import analyse
from colrel.columns._peak import failure_point

DATA = Path(__file__).with_name("opensees.json")
SEED, COUNT, PINNED, YIELDING = 2027, 72, 12, 8
ELEMENTS, POINTS = 12, 5
PEAK, ULTIMATE, RUPTURE = 0.002, 0.0035, 0.025


def random_column(random, biaxial, sway):
    """The inputs of one column. Each pair is (top, bottom), and a fixed end is null."""
    b, h = (50 * int(random.integers(5, 13)) for _ in range(2))
    b = min(max(b, h // 2), 2 * h)
    least = min(b, h) if biaxial else h
    height = round(least * (random.uniform(4, 16) if sway else random.uniform(6, 36)))
    fc = round(random.uniform(20, 50))
    axial = round(0.3 * fc * b * h / 1e3)
    column = {"b": b, "h": h, "bar": int(random.choice([16, 20, 25, 32])), "height": height}
    column |= {"fc": fc, "fy": int(random.choice([410, 460, 500])), "axial": axial}
    column["creep"] = float(random.choice([0, round(random.uniform(0.5, 2.5), 2)]))
    for axis, depth in [("x", h), ("y", b)][: 1 + biaxial]:
        swaying = bool(sway and (axis == "x" or random.random() < 0.5))
        own = 30e3 * b * h * depth**2 / 12 / height / 1e6
        kinds = random.choice(["pinned", "spring", "fixed"], 2, p=[0.2, 0.65, 0.15])
        if swaying and kinds[0] == "pinned" == kinds[1]:
            kinds[1] = "fixed"
        stiff = [round(own * 10 ** random.uniform(-0.7, 1.3)) for _ in kinds]
        springs = [
            {"pinned": 0, "fixed": None}.get(a, k) for a, k in zip(kinds, stiff, strict=True)
        ]
        moment = axial * depth / 1e3 * 10 ** random.uniform(-1.3, 0.2)
        ratio = random.choice([1, -1, random.uniform(-1, 1), random.uniform(-1, 1)])
        column[axis] = {
            "swaying": swaying,
            "springs": springs,
            "moments": [round(moment, 1), round(ratio * moment, 1)],
            "bow": round(height / 400, 1),
            "shear": round(random.uniform(0.1, 1) * moment / height * 1e3, 1) if swaying else 0,
        }
    return column


def random_columns(seed, count):
    """Half are braced and bent about one axis, and the others sway or have two axes or both."""
    random = np.random.default_rng(seed)
    return [random_column(random, i % 6 >= 4, i % 3 == 2) for i in range(count)]


def pinned_columns(seed, count):
    """Columns that are given an effective length. A third have two axes."""
    random = np.random.default_rng(seed)
    columns = [random_column(random, i % 3 == 2, False) for i in range(count)]
    for column in columns:
        for axis in column.keys() & {"x", "y"}:
            column[axis]["springs"] = [0, 0]
    return [column | {"pinned": True} for column in columns]


def yielding_columns(seed, count):
    """Slender bowed columns whose springs yield. Half sway.

    The springs can carry the shear, or the frame would be a mechanism under almost no load, and
    OpenSees would follow it through rotations that no column has.
    """
    random = np.random.default_rng(seed)
    columns = [random_column(random, False, i % 2) for i in range(count)]
    for column in columns:
        about = column["x"]
        column["height"] = column["h"] * (12 if about["swaying"] else 30)
        own = 30e3 * column["b"] * column["h"] ** 3 / 12 / column["height"] / 1e6
        about |= {"springs": [round(2 * own), round(4 * own)], "moments": [0, 0]}
        about["bow"] = column["height"] / 200
        moment = random.uniform(0.2, 0.6) * column["axial"] * about["bow"]
        about["strength"] = round((moment + about["shear"] * column["height"] / 2) / 1e3, 1)
    return columns


def section_of(column):
    return cr.RectangularSection.evenly(column["b"], column["h"], 3, 3, column["bar"], 50)


def analysed(column):
    """The same column by `analyse`, whose springs do not yield."""
    options = {"effective_length" if "pinned" in column else "clear_height": column["height"]}
    for axis in column.keys() & {"x", "y"}:
        about = column[axis]
        options[f"bow_{axis}"] = about["bow"]
        if "pinned" not in column:
            options[f"springs_{axis}"] = [math.inf if k is None else k for k in about["springs"]]
            options[f"shear_{axis}"] = about["shear"]
            options["braced" if axis == "x" else "braced_y"] = not about["swaying"]
    moments = [m for axis in "xy" if axis in column for m in column[axis]["moments"]]
    return analyse(
        section_of(column),
        cr.ColumnLoad(column["axial"], *moments),
        uniaxial="y" not in column,
        **{name: column[name] for name in ("fc", "fy", "creep")},
        **options,
    )


def ours(column):
    """The column's load factor at failure."""
    found = analysed(column)
    if "strength" not in column["x"]:
        return found.load_factor
    strengths = np.full_like(found._member.strengths, 1e6 * column["x"]["strength"])
    return failure_point(replace(found._member, strengths=strengths)).factor[0]


def _fibres(ops, column, layers):
    stretch, section = 1 + column["creep"], section_of(column)
    ops.uniaxialMaterial("Concrete01", 1, -column["fc"], -PEAK * stretch, -column["fc"], -1.0)
    ops.uniaxialMaterial("Steel01", 2, column["fy"], 200e3, 0.005)
    ops.section("Fiber", 1, *(["-GJ", 1e16] if "y" in column else []))
    half_h, half_b = column["h"] / 2, column["b"] / 2
    ops.patch("rect", 1, layers, layers if "y" in column else 1, -half_h, -half_b, half_h, half_b)
    for y, x, share in zip(section.bar_y, section.bar_x, section.bar_shares, strict=True):
        ops.fiber(y, x, share * section.steel_area, 2)
        ops.fiber(y, x, -share * section.steel_area, 1)


def _build(ops, column, elements, points, layers):
    """The column lies along the first coordinate, from its bottom (node 0) to its top."""
    spatial, height = "y" in column, column["height"]
    size, freedoms = (3, 6) if spatial else (2, 3)
    # For each axis: the freedoms of its deflection and its rotation, and that rotation's sign.
    planes = {"x": (2, 6, 1), "y": (3, 5, -1)} if spatial else {"x": (2, 3, 1)}
    ops.wipe()
    ops.model("basic", "-ndm", size, "-ndf", freedoms)
    for node in range(elements + 1):
        bows = [column[axis]["bow"] * math.sin(math.pi * node / elements) for axis in planes]
        ops.node(node, height * node / elements, *bows)
    _fibres(ops, column, layers)
    ops.geomTransf("Corotational", 1, *([0, 0, 1] if spatial else []))
    ops.beamIntegration("Lobatto", 1, 1, points)
    for element in range(elements):
        ops.element("forceBeamColumn", element, element, element + 1, 1, 1, "-iter", 30, 1e-10)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for end, node in enumerate([elements, 0]):
        held, load, ground = np.zeros(freedoms + 1, int), np.zeros(freedoms + 1), 1000 + end
        ops.node(ground, *ops.nodeCoord(node))
        ops.fix(ground, *[1] * freedoms)
        held[1], load[1] = end, (end - 1) * 1e3 * column["axial"]
        if spatial:
            held[4] = end  # The bottom cannot twist.
        for axis, (sideways, turn, sign) in planes.items():
            about, tag = column[axis], 100 + 10 * end + turn
            held[sideways] = end == 1 or not about["swaying"]
            load[sideways] = -1e3 * about["shear"]
            load[turn] = sign * (1 if end else -1) * 1e6 * about["moments"][end]
            spring = about["springs"][end]
            held[turn] = spring is None
            if spring:
                strength = 1e6 * about.get("strength", 1e12)
                ops.uniaxialMaterial("Steel01", tag, strength, 1e6 * spring, 0.005)
                ops.element("zeroLength", tag, ground, node, "-mat", tag, "-dir", turn)
        ops.fix(node, *held[1:].tolist())
        ops.load(node, *load[1:].tolist())
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-6, 25)
    ops.algorithm("Newton")


def _usage(ops, column, elements, points):
    """The greatest strain of any section, over its limit."""
    sections = [(e, p + 1) for e in range(elements) for p in {0, points // 2, points - 1}]
    strains = np.array([ops.eleResponse(e, "section", p, "deformation") for e, p in sections])
    swing = np.abs(strains[:, 1]) * column["h"] / 2
    if "y" in column:
        swing += np.abs(strains[:, 2]) * column["b"] / 2
    crushing = (swing - strains[:, 0]).max() / (ULTIMATE * (1 + column["creep"]))
    return max(crushing, (swing + strains[:, 0]).max() / RUPTURE)


def theirs(column, elements=ELEMENTS, points=POINTS, layers=None, stride=0.02):
    """The load factor at failure, or NaN if OpenSees stops converging while the load still rises.

    Each step prescribes the displacement that changed most in the last one, and is sized to add
    about `stride` to the greatest strain over its limit.
    """
    import openseespy.opensees as ops

    _build(ops, column, elements, points, layers or (16 if "y" in column else 40))
    moving = [(node, free) for node in range(1, elements + 1) for free in (1, 2, 3)]
    moving = [each for each in moving if each[1] < 3 or "y" in column]
    ops.integrator("LoadControl", 0.01)
    ops.analysis("Static")
    before, factor, usage, step, rise = np.zeros(len(moving)), 0.0, 0.0, 0.0, math.inf
    node, free, failures = 0, 0, 0
    while failures < 12:
        if ops.analyze(1):
            failures, step = failures + 1, step / 2
            ops.algorithm("KrylovNewton" if failures % 2 else "Newton")
        else:
            reached, used = ops.getLoadFactor(1), _usage(ops, column, elements, points)
            if used >= 1:
                return max(factor, factor + (reached - factor) * (1 - usage) / (used - usage))
            if reached < factor:
                return factor
            now = np.array([ops.nodeDisp(*each) for each in moving])
            most = np.argmax(np.abs(now - before))
            (node, free), gain = moving[most], max(used - usage, 1e-9)
            step = (now - before)[most] * min(stride / gain, 1.5)
            rise = (reached - factor) / reached / gain
            before, factor, usage, failures = now, reached, used, 0
        ops.integrator("DisplacementControl", node, free, step)
    return factor if rise * (1 - usage) < 0.005 else math.nan


if __name__ == "__main__":
    columns = random_columns(SEED, COUNT) + pinned_columns(SEED + 1, PINNED)
    columns += yielding_columns(SEED + 2, YIELDING)
    rows = [each | {"factor": round(theirs(each), 5)} for each in columns]
    DATA.write_text("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n", encoding="utf-8")
