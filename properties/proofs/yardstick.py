"""Remarks 11 and 29: the cost of Algorithm 2 against d + 1/epsilon, from above and below."""

from crowdpac.maths.proof.words import by, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied, scaled
from crowdpac.properties.proofs.main_cost import (
    first_term_is_bounded,
    main_comparison_overhead,
    main_label_overhead,
)
from crowdpac.properties.proofs.overheads import m_is_large
from crowdpac.properties.proofs.reals import ln_of_inverse
from crowdpac.properties.proofs.samples import demand, root_of_epsilon
from crowdpac.properties.proofs.second_sizes import (
    W_is_large,
    draws_are_rounded,
    second_fits,
    wanted,
)
from crowdpac.properties.proofs.theorems import main_is_cheap, three_phases
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.goals import in_yardsticks
from crowdpac.spec.formal.language import given, ln, sqrt, then
from crowdpac.spec.formal.learning import asked_of_loop
from crowdpac.spec.formal.setting import K, Setting, is_legal, is_small
from crowdpac.spec.formal.votes import World


@lemma
def loop_is_long(p: Setting) -> None:
    """W has more than ln(1/epsilon)/s examples, and the loop takes 3/s instances for each."""
    given(is_legal(p))
    s, W, accuracy = sqrt(p.epsilon), code.second_lesson(p).size, ln(1 / p.epsilon)
    u, loop = 1 / p.epsilon, asked_of_loop(p)
    then(loop >= accuracy * (p.d + u) / (p.d + 1))
    step(
        "So it takes ln(1/epsilon)/epsilon.",
        0 < accuracy <= p.epsilon * loop and u > 1,
        [root_of_epsilon(p.epsilon), ln_of_inverse(p.epsilon), scaled(ln(1 / s), 1, p.d)],
        [W_is_large(p), second_fits(p), draws_are_rounded(p), scaled(s, wanted(p)[0], loop)],
        [scaled(s, W, s * loop), scaled(loop, s * s, p.epsilon)],
    )
    step("Divide by epsilon.", accuracy * u <= loop)
    by(divided(accuracy * (p.d + u), p.d + 1, loop), scaled(p.d + 1, accuracy * u, loop))
    by(scaled(accuracy, 0, p.d), scaled(accuracy * p.d, 1, u))


@lemma
def against_the_yardstick(p: Setting) -> None:
    """d/epsilon is at most d yardsticks, and m at most 16 (d + ln(1/delta)) ln(1/epsilon)."""
    given(is_legal(p), is_small(p.epsilon))
    u, accuracy, confidence = 1 / p.epsilon, ln(1 / p.epsilon), ln(1 / p.delta)
    yardstick, T = p.d + u, demand(p.epsilon, p.delta, p.d)
    then(in_yardsticks(p))
    step(
        "Write u for 1/epsilon.",
        p.d / p.epsilon == p.d * u and (p.d * accuracy + confidence) * u == T and u > 0,
        unfold(T),
    )
    by(
        m_is_large(p),
        ln_of_inverse(p.delta),
        scaled(p.d, u, yardstick),
        scaled(confidence, 1, accuracy),
        scaled(p.d, 0, accuracy),
    )
    by(multiplied(p.d * accuracy + confidence, u, (p.d + confidence) * accuracy, yardstick))
    by(scaled(K(), T, (p.d + confidence) * accuracy * yardstick))


@proves(statements.remark_29)
def remark_29(world: World, p: Setting) -> None:
    """From above these are the bounds of Theorem 7. From below, the loop alone costs that much."""
    by(lambda run: [three_phases(world, run, p), main_is_cheap(p), loop_is_long(p)])
    by(lambda run: [main_label_overhead(p), main_comparison_overhead((4 + ln(p.d)) ** 2, p)])
    by(lambda run: first_term_is_bounded(p), against_the_yardstick(p))


@proves(statements.remark_11)
def remark_11(world: World, p: Setting) -> None:
    """Remark 29 works this remark out."""
    by(remark_29(world, p))
