"""A schedule of 20 columns on one core and on all of them, and then one of 100."""

import itertools
import tempfile
import time
from pathlib import Path

import colrel as cr
from colrel._core.parallel import checked_jobs
from colrel.assessment import assess_schedule

HEADINGS = (
    "id,b,h,bars_b,bars_h,bar_diameter,axis_distance,effective_length,grade,fy,dead,imposed,"
    "dead_mx_top,dead_my_top,imposed_mx_top,wind_mx_top"
)


def rows(storeys):
    """Every column bends about both axes and leaves its bracing open. One in five has wind."""
    sizes = itertools.product(range(storeys), (300, 350, 400, 450), (0, 50, 100, 150, 200))
    for number, (storey, b, extra) in enumerate(sizes):
        h = b + extra
        dead, wind = b * h / (110 + storey), 0 if extra != 100 else h / 10
        loads = dead, 0.35 * dead, dead / 50, dead / 150, dead / 140, wind
        yield f"C{number},{b},{h},2,3,25,50,3000,30,460," + ",".join(f"{x:.0f}" for x in loads)


def tables():
    with tempfile.TemporaryDirectory() as folder:
        path, results, betas = Path(folder, "schedule.csv"), [], []
        cores = checked_jobs(None)
        for storeys, jobs in sorted({(1, 1), (1, cores), (5, cores)}):
            path.write_text("\n".join([HEADINGS, *rows(storeys), ""]))
            start = time.perf_counter()
            found = assess_schedule(path, jobs=jobs).assessed
            seconds = time.perf_counter() - start
            betas.append({name: each.beta for name, each in found.items()})
            gap = max(abs(betas[-1][name] - betas[0][name]) for name in betas[0])
            results.append((jobs, len(found), seconds, gap))
    header = ["Processes", "Columns", "Seconds", "Largest difference in β"]
    yield cr.Table(header, results, formats=[".0f", ".0f", ".1f", ".0e"])
