"""FORM and sampling beside OpenTURNS, and how they grow."""

from itertools import combinations

import numpy as np

import colrel as cr
from tests.benchmarks.timing import costs, race, races

LEVELS = np.linspace(0.1, 1, 1000)
FORMULA = "0.45 * b * h * (f + 0.0211 * y * r) / 1000 - a * N"
MOMENTS = {
    "b": (400, 40),
    "h": (400, 40),
    "f": (20, 6),
    "y": (410, 123),
    "r": (3.9, 1.17),
    "N": (3875, 1162.5),
}


def variables():
    return {k: (cr.Normal if k in "bh" else cr.Lognormal)(*pair) for k, pair in MOMENTS.items()}


VARIABLES = variables()


def margin(b, h, f, y, r, N, a):
    return 0.45 * b * h * (f + 0.0211 * y * r) / 1000 - a * N


def two_modes(b, h, f, y, r, N, a):
    """The same answer, but it might switch modes, so every case is searched for a hidden one."""
    return np.minimum(margin(b, h, f, y, r, N, a), 1e9)


def column(alpha, g=margin):
    return cr.Model(g, {**VARIABLES, "a": alpha})


def against_openturns(ot):
    def distribution():
        return ot.JointDistribution(
            [
                ot.Normal(*pair) if k in "bh" else ot.LogNormalMuSigma(*pair).getDistribution()
                for k, pair in MOMENTS.items()
            ]
        )

    def formula():
        return ot.SymbolicFunction([*VARIABLES, "a"], [FORMULA])

    joint, symbolic = distribution(), formula()

    def event(alpha, joint=joint, symbolic=symbolic):
        g = ot.ParametricFunction(symbolic, [6], [alpha])
        return ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)

    def form_class(problem):
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        algorithm = ot.FORM(solver, problem)
        algorithm.run()
        return algorithm.getResult().getGeneralisedReliabilityIndex()

    def by_hand(name):
        a, b = VARIABLES[name]._parameters
        return f"({a} + {b} * u{name})" if name in "bh" else f"exp({a} + {b} * u{name})"

    # Its quickest arrangement: one solver, and one function whose level is the load level.
    ratio = FORMULA.replace("- a * N", "/ N")
    text = "".join(by_hand(c) if c in VARIABLES else c for c in ratio)
    standard = ot.SymbolicFunction([f"u{name}" for name in VARIABLES], [text])

    def bare():
        solver, point, betas = ot.AbdoRackwitz(), [0.0] * 6, []
        for alpha in LEVELS:
            solver.setProblem(ot.NearestPointProblem(standard, alpha))
            solver.setStartingPoint(point)
            solver.run()
            point = solver.getResult().getOptimalPoint()
            betas.append(point.norm())
        return betas

    def sampling():
        algorithm = ot.ProbabilitySimulationAlgorithm(single, ot.MonteCarloExperiment())
        algorithm.setBlockSize(10_000)
        algorithm.setMaximumOuterSampling(400)
        algorithm.setMaximumCoefficientOfVariation(0)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate()

    def curve(g=margin):
        return cr.form(column(LEVELS, g)).beta

    single, model = event(0.4), column(0.4)
    return [
        race("1000-point curve, bare optimiser", lambda: np.abs(curve()), bare, 30),
        race("The same, with np.minimum in it", lambda: np.abs(curve(two_modes)), bare, 10),
        race(
            "1000-point curve, FORM class", curve, lambda: [form_class(event(a)) for a in LEVELS], 2
        ),
        race(
            "One FORM solve, built from nothing",
            lambda: cr.form(cr.Model(margin, {**variables(), "a": 0.4})).beta,
            lambda: form_class(event(0.4, distribution(), formula())),
            100,
        ),
        race("4 million samples", lambda: cr.monte_carlo(model, 4e6).pf, sampling, 15),
    ]


def all_correlated(count):
    inputs = {f"x{i}": cr.Normal(1, 1) for i in range(count)}
    return cr.Model(
        lambda **x: sum(x.values()), inputs, dict.fromkeys(combinations(inputs, 2), 0.3)
    )


def correlated_cases(count):
    inputs = {"R": cr.Lognormal(np.linspace(25, 40, count), 3), "S": cr.Normal(15, 3)}
    return cr.Model(lambda R, S: R - S, inputs, {("R", "S"): 0.3})


def tables():
    try:
        import openturns
    except ModuleNotFoundError:
        print("OpenTURNS is not installed, so its rows are left out.")
    else:
        print(f"OpenTURNS {openturns.__version__}")
        yield races(against_openturns(openturns))
    work = {
        f"FORM, {n:,} cases": lambda n=n: cr.form(column(np.linspace(0.1, 1, n)))
        for n in (1000, 10_000, 100_000)
    }
    work["FORM, a million correlated cases"] = lambda: cr.form(correlated_cases(10**6))
    work["A model of 200 correlated variables"] = lambda: all_correlated(200)
    work["Monte Carlo, 1e8 samples"] = lambda: cr.monte_carlo(column(0.4), 1e8)
    yield costs(work)
