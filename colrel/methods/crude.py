"""Crude Monte Carlo: draw the variables, and count the failures."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial

import numpy as np
from scipy.special import betaincinv

from colrel._core.aliases import Array, Indices
from colrel._core.progress import EVALUATIONS, Progress
from colrel.methods.doubts import Doubt
from colrel.methods.estimates import (
    Estimate,
    SamplingResult,
    nan_doubts,
    sample_count,
    seed_sequence,
)
from colrel.probability.model import Model, space_of
from colrel.probability.space import StandardSpace

ChunkMargin = Callable[[Indices], Array]
"""The limit state at one chunk of samples, for some cases."""


def _drawn(space: StandardSpace, stream: np.random.SeedSequence, samples: int) -> ChunkMargin:
    """A chunk of samples. One case's are transformed at once, while they are still in the cache."""
    u = np.random.Generator(np.random.SFC64(stream)).standard_normal((space.dimension, samples, 1))
    if space.size > 1:
        return partial(space.margin, u)
    return partial(space.margin_at, space.physical(u, np.arange(1)))


def _chunks(
    space: StandardSpace, chunk: int, samples: int, seed: np.random.SeedSequence
) -> Iterator[ChunkMargin]:
    """The samples in chunks, drawn ahead on other threads where there are any.

    Drawing takes most of the time. Each chunk has its own stream, so the numbers do not depend on
    the machine, and the reader's limit state is only ever called from the reader's thread.
    """
    workers = min(4, os.cpu_count() or 1)
    with ThreadPoolExecutor(workers) as pool:
        queue: deque[Callable[[], ChunkMargin]] = deque()
        threads = True
        for start in range(0, samples, chunk):
            draw = partial(_drawn, space, seed.spawn(1)[0], min(chunk, samples - start))
            try:
                # The copy gives the thread the caller's `np.errstate`.
                queue.append(pool.submit(copy_context().run, draw).result if threads else draw)
            except RuntimeError:  # No thread can be started, as in a browser.
                threads = False
                queue.append(draw)
            if len(queue) > 2 * workers:
                yield queue.popleft()()
        while queue:
            yield queue.popleft()()


def from_counts(method: str, failures: Array, samples: int, doubts: list[Doubt]) -> Estimate:
    """The estimate from a count of failures, with Clopper and Pearson's exact 95% limits."""
    side = np.where(failures <= samples / 2, 1.0, -1.0)
    rare = np.minimum(failures, samples - failures)
    p = rare / samples
    low = np.where(rare > 0, betaincinv(np.maximum(rare, 1), samples - rare + 1, 0.025), 0)
    high = betaincinv(rare + 1, samples - rare, 0.975)
    return Estimate(method, side, p, np.sqrt(p * (1 - p) / samples), low, high, samples, doubts)


def count_failures(space: StandardSpace, samples: int, seed: np.random.SeedSequence) -> Estimate:
    """Sample every case, all with the same random numbers."""
    failures, undefined = np.zeros((2, space.size))
    chunk = max(1024, 2**17 // space.dimension)
    with Progress("Monte Carlo", samples * space.size, EVALUATIONS):
        for margins in _chunks(space, chunk, samples, seed):
            for cases in space.blocks(8 * space.dimension * min(chunk, samples)):
                g = margins(cases)
                failures[cases] += len(g) - np.count_nonzero(g > 0, axis=0)
                if np.isnan(g.min()):
                    undefined[cases] += np.isnan(g).sum(axis=0)
    return from_counts("Monte Carlo", failures, samples, nan_doubts(undefined))


def monte_carlo(model: Model, samples: float = 1_000_000, seed: int | None = 0) -> SamplingResult:
    """The share of random samples that fail, with an exact 95% confidence interval.

    Parameters
    ----------
    model : Model
        The limit state and its inputs. NaN counts as failure.
    samples : int
        How many to draw. Every case gets the same ones.
    seed : int or None
        The same seed gives the same answer, and None gives a fresh one.

    Returns
    -------
    SamplingResult

    Raises
    ------
    InputError
        If `samples` or `seed` is not a whole number within its limits.

    Warns
    -----
    ReliabilityWarning
        Of too few failures, and of NaN.

    Examples
    --------
    >>> from colrel import Model, Normal, monte_carlo
    >>> model = Model(lambda R, S: R - S, {"R": Normal(30, 4), "S": Normal(20, 3)})
    >>> round(monte_carlo(model, samples=1_000_000, seed=1).beta, 1)
    2.0
    """
    space = space_of(model)
    count = sample_count(samples, space.size)
    return count_failures(space, count, seed_sequence(seed)).report(space.shape)
