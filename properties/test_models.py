"""The models that the proofs are about, each beside the code that it stands for."""

from collections import Counter, defaultdict
from itertools import accumulate, count, pairwise
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies
from scipy.special import bdtr

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.algorithms.racing import winners
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.tasks import threshold_task
from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.harness.checks.declaring import of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.properties.coupling import Liars, Luck, Recorder, first, for_each
from crowdpac.properties.inputs import GENERATORS, SCRIPTS, SEEDS
from crowdpac.properties.scripted_crowds import UnrulyCrowd
from crowdpac.reference.filtering import run_filter
from crowdpac.spec import voting_rules
from crowdpac.spec.formal import (
    certificate,
    classifiers,
    code,
    filtering,
    labelling,
    learning,
    votes,
)
from crowdpac.spec.formal import frugal as frugal_model
from crowdpac.spec.formal.setting import Setting
from crowdpac.spec.interface import signs

RUNS = strategies.builds(Luck, SEEDS, strategies.sampled_from([1, 0.4, 0.25]))
RATES = strategies.sampled_from([0, 0.5, 1])
MARGINS = strategies.floats(0.3, 0.5)
LARGE = strategies.floats(0.6, 0.95)  # at which the sizes and the votes are few
SETTINGS = strategies.builds(
    Setting, LARGE, LARGE, MARGINS, MARGINS, strategies.just(1), strategies.floats(0, 1)
)


def splits(run, low, n):
    """Each pivot of the model's sort with the votes on the rest of its part, first pivots first."""
    if n > 0:
        below = labelling.pick(run[0], n)
        others = [x for x in range(low, low + n) if x != low + below]
        yield low + below, dict(zip(others, first(run[1], n - 1), strict=True))
        yield from splits(run[2], low, below)
        yield from splits(run[3], low + below + 1, n - 1 - below)


@of_reference("proposition-3", "property", "that the proof's model is the reference")
def test_compare_and_label(context):
    """On the same pivots and votes, the reference is right if the model is, at the same cost."""

    def holds(run, n, negatives, rate, p):
        world, ballots = Liars(rate, negatives := min(negatives, n)), dict(splits(run[0], 0, n))
        model = labelling.compare_and_label(world, run, n, p.delta, p.alpha, p.beta)
        probes, spent = iter(first(run[1], n)), Counter()

        def compare(x, pivot, k):
            assert x in ballots[pivot], "The model does not compare this pair."
            spent["comparisons"] += k
            return votes.ayes(world, ballots[pivot][x], k, x > pivot, p.beta)

        def label(x, k):
            spent["labels"] += k
            return votes.ayes(world, next(probes), k, x >= negatives, p.alpha)

        if model.right:
            asks = {"label": for_each(label), "compare": for_each(compare)}
            crowd = SimpleNamespace(alpha=p.alpha, beta=p.beta, **asks)
            shuffle = SimpleNamespace(permutation=lambda _: np.array(list(ballots), np.int64))
            ids, ys = reference.compare_and_label(range(n), crowd, p.delta, shuffle)
            assert ids.tolist() == list(range(n)), "The order is wrong."
            assert np.array_equal(ys, signs(ids >= negatives)), "A label is wrong."
            assert spent == +Counter(labels=model.labels, comparisons=model.comparisons), (
                "The cost differs."
            )

    sizes = strategies.integers(0, 9)
    return for_all(context, holds, run=RUNS, n=sizes, negatives=sizes, rate=RATES, p=SETTINGS)


@of_reference("proposition-14", "property", "that the proof's model is the reference")
def test_filter(context):
    """On the same draws and votes, Filter's loop has the fates and the rounds of the model."""

    def holds(run, size, rate, p, rng):
        b = code.filter_plan(size, p).b
        h = classifiers.Classifier(lambda x: x[0].uniform() < 0.3, 0.9)
        draws = first(run[0][0], b) + first(run[1], size - b)
        rank = np.array([classifiers.rank(draw) for draw in draws])
        positive = rank >= p.threshold
        predicted = positive != np.array([classifiers.errs(h)(draw) for draw in draws], bool)
        supports = len(set(positive[:b]))
        world = Liars(rate if supports == 2 else 0)  # nobody lies about a missing support
        asked = Counter()

        def sifted(x, support, k):
            # The model's votes say whether x lies beyond the support, on the support's own side.
            ballots = first(draws[x][2 if predicted[x] == positive[support] else 3], 99)
            beyond = bool((rank[x] > rank[support]) == positive[support])
            asked[x, support] += k
            ayes = sum(
                map(votes.says_yes(world, beyond, p.beta), ballots[: asked[x, support]][-k:])
            )
            return ayes if positive[support] else k - ayes

        def compare(xs, ys, k):  # only the loop compares with a single instance
            return for_each(sifted)(xs, ys, k) if np.ndim(ys) == 0 else k * (rank[xs] > rank[ys])

        crowd = SimpleNamespace(alpha=p.alpha, beta=p.beta, compare=compare)
        crowd.label = lambda xs, k: k * positive[xs]
        coins = SimpleNamespace(
            choice=lambda _, k, replace: np.arange(k), permutation=rng.permutation
        )
        real = run_filter(
            np.arange(size), lambda xs: signs(predicted[xs]), crowd, p.epsilon, p.delta, coins
        )

        model = filtering.run_filter(world, run, h, size, p)
        kept = real.S_I[b <= real.S_I]
        assert (len(real.S_I) - len(kept), len(kept)) == (model.from_U, model.from_loop), (
            "S_I differs."
        )
        assert sum(predicted[kept] != positive[kept]) == model.mistakes_from_loop, "W_I differs."
        assert len(real.S_in) == model.inside, "S_in differs."
        assert asked.total() == supports * model.rounds, "The loop asks another number of votes."

    sizes = strategies.integers(0, 55)
    return for_all(context, holds, run=RUNS, size=sizes, rate=RATES, p=SETTINGS, rng=GENERATORS)


def watched(learn, p, rng):
    """Learn from a crowd that always tells the truth, and record all that the learner does."""
    world = threshold_world(rng, p.threshold)
    crowd = Recorder(SimulatedCrowd(world, 0.5, 0.5, rng))
    crowd.alpha, crowd.beta = p.alpha, p.beta
    task, coins = Recorder(threshold_task(world.draws)), Recorder(rng)
    task.sample_size = code.standard_task(p.d).sample_size
    learnt = learn(task, crowd, p.epsilon, p.delta, coins)
    fits = task.arguments_of("fit")
    assert all(np.array_equal(ys, world.truth(xs)) for xs, ys, *_ in fits), "A label is wrong."
    return SimpleNamespace(
        learnt=learnt,
        truth=world.truth,
        samples=task.results_of("sample"),
        fits=fits,
        fitted=task.results_of("fit"),
        crowd=crowd,
        coins=coins,
    )


def is_fit_for(fit, sample, lesson):
    xs, _, epsilon, delta = fit
    same = np.array_equal(xs, sample[: lesson.size]) and len(xs) == lesson.size
    return same and (epsilon, delta) == (lesson.epsilon, lesson.delta)


@of_reference("theorem-4", "property", "that the proof's model is the reference")
def test_natural_approach(context):
    """The result is the fit to one sample in the order drawn, as in the model."""

    def holds(p, rng):
        run = watched(reference.learn_natural, p, rng)
        assert [run.learnt] == run.fitted, "The result is not the fit."
        assert is_fit_for(*run.fits, *run.samples, code.natural_lesson(p)), "The fit is another."

    return for_all(context, holds, p=SETTINGS, rng=GENERATORS)


@of_reference("theorem-7", "property", "that the proof's model is the reference")
def test_three_phases(context):
    """Each phase fits the sample of the model: S_1, the mixed lists, and the disagreements."""

    def holds(p, rng):
        run, draws = watched(reference.learn, p, rng), code.second_draws(p)
        (S_1, S_2, S_C, *batches), h1, h2 = run.samples, run.learnt.h1, run.learnt.h2
        assert (len(S_2), len(S_C)) == (draws.S_2, draws.S_C), "Phase 2 draws other numbers."
        assert is_fit_for(run.fits[0], S_1, code.first_lesson(p)), "Phase 1 fits another sample."

        others = np.delete(S_2, run.coins.results_of("choice")[0])
        lists = {
            True: others[h1(others) != run.truth(others)],
            False: S_C[h1(S_C) == run.truth(S_C)],
        }
        unused = {side: iter(items) for side, items in lists.items()}
        coins = (SimpleNamespace(uniform=lambda u=u: u) for u in run.coins.results_of("random")[0])
        W = [next(unused[learning.heads(coin)], None) for coin in coins]
        assert run.learnt.ran_short == (None in W), "The lists last for one and not the other."
        if not run.learnt.ran_short:
            assert is_fit_for(run.fits[1], W, code.second_lesson(p)), "Phase 2 fits another sample."
            assert h2 is run.fitted[1], "h2 is not the fit."

        xs = np.concatenate(batches)
        assert is_fit_for(run.fits[-1], xs[h1(xs) != h2(xs)], code.third_lesson(p)), (
            "Phase 3 fits another sample."
        )
        assert run.learnt.h3 is run.fitted[-1], "h3 is not the fit."

    return for_all(context, holds, p=SETTINGS, rng=GENERATORS)


@of_reference("theorem-7", "property", "that the frugal learner's races are those of its proof")
def test_races(context):
    """The frugal learner settles a query by a race: it takes votes until one side leads by enough.
    The truth wins every race that the model counts as safe.
    """

    def holds(run, margin, error, truth, rate):
        ballots = map(votes.says_yes(Liars(rate), truth, margin), first(run, 99))

        def ask(_, k):
            return np.array([sum(next(ballots) for _ in range(k))])

        (winner,) = winners(ask, 1, voting_rules.race(margin, error))
        assert frugal_model.may_be_lost(margin, error)(run) or (winner == 1) == truth, "Lies won."

    errors, truths = strategies.floats(0.001, 0.9), strategies.booleans()
    return for_all(context, holds, run=RUNS, margin=MARGINS, error=errors, truth=truths, rate=RATES)


@of_reference("theorem-7", "property", "that the frugal learner's stages are those of its proof")
def test_frugal_stages(context):
    """The frugal learner fits, stops and takes votes as the model says, and runs no more long races
    than the model counts.
    """

    def holds(p, rng):
        run = watched(frugal.learn, p, rng)
        stages = list(zip(count(frugal_model.first_stage(p), -1), run.samples))
        short = {}  # for each instance, the lead of its short race
        for index, (k, fresh) in enumerate(stages):
            stage, drawn = frugal_model.stage(k, p), np.concatenate(run.samples[: index + 1])
            assert len(drawn) == stage.size, "A stage draws another number."
            if index:
                wrong = np.sum(run.fitted[index - 1](fresh) != run.truth(fresh))
                stops = bdtr(wrong, len(fresh), p.epsilon) <= stage.delta
                assert stops == (index == len(run.fits)), "It stops by another rule."
                lead = frugal_model.limits(p.beta, frugal_model.guess_error(k, p)).lead
                short |= dict.fromkeys(fresh.tolist(), lead)
            if index < len(run.fits):
                lesson = code.Lesson(stage.size, 0, stage.epsilon, stage.delta)
                assert is_fit_for(run.fits[index], drawn, lesson), "A stage fits another sample."
        assert len(stages) > len(run.fits) or stages[-1][0] == 0, "It ends too soon."
        assert run.learnt is run.fitted[-1], "The result is not the last fit."

        # Nobody lies here, so each race is one batch of as many votes as its winning lead.
        N, long_races = frugal_model.stage(0, p).size, 0
        long = frugal_model.limits(p.beta, voting_rules.comparison_error(N, p.delta)).lead
        for xs, _, k in run.crowd.arguments_of("compare"):
            long_races += len(xs) * (k == long)
            assert k == long or all(short.pop(x, None) == k for x in xs.tolist()), "A weak race."
        labels = [k for _, k in run.crowd.arguments_of("label")]
        lead = frugal_model.limits(p.alpha, voting_rules.label_error(N, p.delta)).lead
        assert set(labels) == {lead}, "A label has a weak race."
        assert long_races <= N * N, "There are too many long races."
        assert len(labels) <= N, "There are too many labels."

    settings = strategies.builds(
        Setting,
        strategies.floats(0.04, 0.3),
        LARGE,
        MARGINS,
        MARGINS,
        strategies.just(1),
        strategies.floats(0, 1),
    )
    return for_all(context, holds, p=settings, rng=GENERATORS)


@of_reference("proposition-3", "property", "that the frugal sort and search have their certificate")
def test_frugal_certificate(context):
    """On any answers, each assertion of a result has won a race, unless the reference took over."""

    def leads(crowd, questions):
        """The lead of each question's latest race is that of some last votes on it."""
        said = defaultdict(list)
        for question, ayes, k in crowd.asked:
            said[question].append(2 * ayes - k)
            said[question[::-1]] += [k - 2 * ayes] * (len(question) == 2)
        return [
            max(accumulate(side * x for x in said[q][::-1]), default=0) for q, side in questions
        ]

    def require_certificate(crowd, questions, expected, delta):
        if all(k == 1 for *_, k in crowd.asked):  # the reference takes many votes at once
            for race, lead in enumerate(sorted(leads(crowd, questions)), 1):
                assert lead >= certificate.goal(race, expected, 0.3, delta), "A race is not won."

    def holds(n, script, delta, rng):
        crowd = UnrulyCrowd(script, 10**6, 0.3, 0.3)
        order = frugal.sort(range(n), crowd, delta, rng).tolist()
        assert sorted(order) == list(range(n)), "The result is no permutation."
        require_certificate(crowd, [((y, x), 1) for x, y in pairwise(order)], 4 * n, delta)
        crowd = UnrulyCrowd(script, 10**6, 0.3, 0.3)
        found = frugal.find_threshold(range(n), crowd, delta, rng)
        beside = [((x,), side) for x, side in ((found - 1, -1), (found, 1)) if 0 <= x < n]
        require_certificate(crowd, beside, 2, delta)

    sizes, deltas = strategies.integers(0, 8), strategies.floats(1e-4, 0.9)
    return for_all(context, holds, n=sizes, script=SCRIPTS, delta=deltas, rng=GENERATORS)
