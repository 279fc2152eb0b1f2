"""The sizes that the reference takes in Phase 2, and their orders."""

from crowdpac.maths.proof.words import arguments, by, given, lemma, step, then, unfold
from crowdpac.properties.proofs import reals, samples
from crowdpac.properties.proofs.algebra import cancelled, multiplied, scaled
from crowdpac.properties.proofs.filtering import b_fits, filter_fits, filter_is_cheap, overhead_of_U
from crowdpac.properties.proofs.labelling import cost_order
from crowdpac.properties.proofs.lessons import is_sized_for, sample_is_small
from crowdpac.properties.proofs.samples import demand, least_size, scale
from crowdpac.properties.proofs.sifting import keep_rate
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs
from crowdpac.spec.formal.costs import most_slow
from crowdpac.spec.formal.filtering import filter_setting
from crowdpac.spec.formal.goals import within
from crowdpac.spec.formal.language import definition, ln, sqrt
from crowdpac.spec.formal.learning import asked_of_loop
from crowdpac.spec.formal.orders import filtering_for, n_root, second_sample
from crowdpac.spec.formal.setting import K, Setting, is_legal, is_small


@definition
def least_length(W: float, delta: float) -> float:
    """The G of E11."""
    L = ln(24 / delta)
    return W / 2 + sqrt(3 * W * L / 2) + 2 * L


@lemma
def length_terms(W: float, delta: float) -> None:
    """Once W is at least 4 L, the root in G lies between 2 L and W."""
    L = ln(24 / delta)
    given(0 < delta < 1, W >= 4 * L)
    root = sqrt(3 * W * L / 2)
    then(L >= 1 / 2, root * root == 3 * W * L / 2, 2 * L <= root <= W)
    by(reals.ln_bounds(24 / delta), reals.square_root(3 * W * L / 2))


@lemma
def second_fits(p: Setting) -> None:
    """Phase 2 learns to an error of c s/2 or less, and gives each risk at most delta/12."""
    given(is_legal(p))
    lesson, draws, s = code.second_lesson(p), code.second_draws(p), sqrt(p.epsilon)
    c = keep_rate(p.beta)
    then(0 < p.beta * s / 16 <= lesson.epsilon <= c * s / 2 <= s / 2 < 1 / 2)
    then(draws.epsilon == p.epsilon, is_sized_for(lesson, p.d), lesson.size == code.sizes(p).W)
    shares = lesson.delta, lesson.labelling_delta, draws.delta
    then(*[p.delta / 48 <= share <= p.delta / 12 for share in shares])
    by(unfold(lesson, draws.epsilon, draws.delta), reals.square_root(p.epsilon))
    by(samples.m_bounds(lesson.epsilon, lesson.delta, p))


@lemma
def W_is_large(p: Setting) -> None:
    """W has the size that Assumption 1 asks for at an error of s/2 and a risk of delta/12."""
    given(is_legal(p))
    lesson, s, L = code.second_lesson(p), sqrt(p.epsilon), ln(24 / p.delta)
    W, terms = lesson.size, p.d * ln(1 / s) + ln(12 / p.delta)
    then(W / 4 >= L >= 1 / 2, s * W >= 2 * (K() * terms) >= 4 * terms)
    then(ln(12 / p.delta) >= max(ln(1 / p.delta), 1 / 2))
    T, u, v = demand(lesson.epsilon, lesson.delta, p.d), 1 / lesson.epsilon, 1 / lesson.delta
    step(
        "The error and the risk of the second lesson have large inverses u and v.",
        u >= max(2, 1 / s) and 1 < 1 / p.delta <= 12 / p.delta <= v and 0 < s < 1,
        second_fits(p),
    )
    step(
        "So their logarithms are large.",
        ln(u) + ln(v) >= L >= 1 / 2 and p.d * ln(u) + ln(v) >= terms >= 0,
        [reals.ln_of_multiple(24 / p.delta, 2, v), reals.ln_rises(2, u)],
        reals.ln_bounds(24 / p.delta),
        [reals.ln_rises(1 / s, u), reals.ln_rises(12 / p.delta, v)],
        [samples.scale_bounds(s, p.delta, p.d), reals.ln_bounds(12 / p.delta)],
    )
    by(second_fits(p), samples.m_bounds(lesson.epsilon, lesson.delta, p))
    by(reals.ln_bounds(12 / p.delta))
    by(samples.scale_bounds(lesson.epsilon, lesson.delta, p.d))
    by(reals.ln_rises(1 / p.delta, 12 / p.delta))
    by(scaled(T, lesson.epsilon, 1 / 2), multiplied(2 * lesson.epsilon, K() * T, s, W))
    by(scaled(K(), terms, lesson.epsilon * T), scaled(terms, 2, K()))


def wanted(p: Setting) -> tuple[float, float]:
    """The draws that the formulas ask for, outside U and for S_C."""
    G, s = formulas.list_length(code.sizes(p).W, p.delta), sqrt(p.epsilon)
    return formulas.mistake_draws(G, s, p.beta), formulas.correct_draws(G, s)


@lemma
def wanted_fits(p: Setting) -> None:
    """At the least rates, the formulas for the draws give each list a mean of that length."""
    given(is_legal(p))
    W, s, (mistakes, correct) = code.sizes(p).W, sqrt(p.epsilon), wanted(p)
    G, length = least_length(W, p.delta), formulas.list_length(W, p.delta)
    in_range = 0 < W / 2 <= G <= length <= 50 * W and 0 < s < 1
    then(in_range, mistakes * (keep_rate(p.beta) * s / 6) >= G, correct * (1 - s / 2) >= G)
    then(
        s * mistakes >= 3 * W,
        p.beta * (s * mistakes) <= 50 * length,
        0 < correct <= 10 * length,
        mistakes > 0,
    )
    step(
        "The formula for the length of a list is at least G, and at most 50 W.",
        in_range,
        [second_fits(p), W_is_large(p), unfold(G), length_terms(W, p.delta)],
        reals.logarithms_near(24 / p.delta, length),
        [reals.square_root(x) for x in arguments(sqrt, length)],
    )


@lemma
def draws_are_rounded(p: Setting) -> None:
    """Phase 2 rounds the two numbers of draws up, and adds the draws that Filter takes for U."""
    given(is_legal(p))
    draws, (mistakes, correct), s = code.second_draws(p), wanted(p), sqrt(p.epsilon)
    b, W = formulas.b(s, draws.delta), code.sizes(p).W
    then(0 < mistakes <= asked_of_loop(p) <= draws.S_2 <= 4 * (b + mistakes) + 1000)
    then(0 < correct <= draws.S_C <= 4 * correct + 1000, s * mistakes >= 3 * W)
    step("Filter gets the same epsilon.", draws.epsilon == p.epsilon and 0 < s < 1, second_fits(p))
    step(
        "The formulas give positive numbers of draws, and many for the mistakes.",
        mistakes > 0 and correct > 0 and b > 0 and s * mistakes >= 3 * W,
        [wanted_fits(p), second_fits(p), b_fits(s, draws.delta, p.d)],
    )
    by(unfold(draws, code.filter_plan(draws.S_2, filter_setting(p)).b))


@lemma
def W_has_its_order(p: Setting) -> None:
    """W has the two terms of m, and the third term of n is at most a factor."""
    given(is_legal(p))
    W, s, root = code.second_lesson(p).size, sqrt(p.epsilon), least_size(p.delta)
    then(n_root(p) <= 32 * formulas.quicksort_floor(p.delta) * W)
    Z, terms = scale(s, p.delta, p.d), p.d * ln(1 / s) + ln(12 / p.delta)
    by(W_is_large(p), reals.square_root(p.epsilon), samples.scale_bounds(s, p.delta, p.d))
    by(samples.n_bounds(s, p))
    by(scaled(K(), s * Z, terms + root), scaled(K(), 1 / 2, terms), scaled(root, K(), s * W))
    by(cancelled(s, K() * Z, 2 * root * W), samples.least_size_bounds(p.delta))


@lemma
def second_is_cheap(p: Setting) -> None:
    """All sets that Phase 2 labels are O(n/beta^3), and it runs Filter and one more labelling."""
    given(is_legal(p), is_small(p.epsilon))
    draws, own, C = code.second_draws(p), filter_setting(p), second_sample(p.beta)
    lesson, s, listed = code.second_lesson(p), sqrt(p.epsilon), costs.most_listed(p)
    then(within(costs.second_phase(p), filtering_for(3, C, p)), listed <= C * n_root(p))
    u, (mistakes, correct), b = 1 / p.beta, wanted(p), formulas.b(s, draws.delta)
    G, square = formulas.list_length(code.sizes(p).W, p.delta), u * u * n_root(p)
    cube = u * square
    step("Write u for 1/beta.", u >= 2 and u * p.beta == 1 and 10**12 * u**3 == C, unfold(C))
    step(
        "The error and the risk of the second lesson are within a factor of 24 u.",
        lesson.epsilon * (24 * u) >= s and lesson.delta * (24 * u) >= p.delta,
        second_fits(p),
    )
    step(
        "So W is O(u^2 n).",
        lesson.size <= 1040 * 24**2 * square,
        [second_fits(p), reals.square_root(p.epsilon), sample_is_small(lesson, s, 24 * u, p)],
    )
    step(
        "Each further factor u at least doubles n.",
        8 <= 8 * n_root(p) <= 2 * square <= cube and C * n_root(p) == 10**12 * cube and C >= 10**12,
        samples.n_at_the_root(p),
    )
    step(
        "G is O(W), and both formulas for the draws are multiples of G.",
        0 < G <= 4 * 10**7 * square and correct <= 10 * G and p.beta * (s * mistakes) <= 50 * G,
        [wanted_fits(p), second_fits(p)],
    )
    step(
        "The draws for the mistakes take one more factor u.",
        s * mistakes <= 2 * 10**9 * cube,
        scaled(u, p.beta * (s * mistakes), 2 * 10**9 * square),
    )
    U, L = code.filter_plan(draws.S_2, own).b, ln(8 / draws.delta)
    step(
        "The size of U and the confidence L are O(n).",
        0 <= U <= 10**8 * cube and 0 < b <= 10**8 * cube and 10**6 * cube >= L,
        [second_fits(p), draws_are_rounded(p), overhead_of_U(draws.S_2, draws.delta, 768, p)],
    )
    step(
        "Filter is given the draws for U and those for the mistakes.",
        s * draws.S_2 <= 4 * (b + s * mistakes) + 1000,
        [draws_are_rounded(p), reals.square_root(p.epsilon), scaled(b, s, 1)],
    )
    step(
        "Hence every set that is labelled has at most C times n instances.",
        filter_fits(draws.S_2, own, C, p) and listed <= C * n_root(p),
        [unfold(most_slow(draws.S_2, own)), draws_are_rounded(p), second_fits(p)],
        scaled(draws.delta, 10**12, C),
    )
    by(second_fits(p), draws_are_rounded(p), samples.n_at_the_root(p))
    by(scaled(lesson.labelling_delta, 10**12, C), filter_is_cheap(draws.S_2, draws.delta, C, p))
    by(cost_order(listed, lesson.labelling_delta, C, n_root(p), p))
