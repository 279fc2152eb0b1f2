"""crowdpac check examples/row_learner_adapter.py"""

from row_learner import RowLearner, blurred

from crowdpac.harness.adapters import TaggedRows

hypothesis_classes = ("thresholds",)


def compare_and_label(xs, crowd, delta, rng):
    rows = TaggedRows(crowd)
    learner = RowLearner(rows.label, rows.compare, crowd.alpha, crowd.beta, rng)
    X, y = learner.sort_and_label(rows.of(xs), delta)
    return rows.ids(X), y


def anti_anti_concentrate(h, eta, rng):
    rows = TaggedRows()
    return rows.classifier(blurred(rows.predictor(h), eta, rng))


def learn_natural(task, crowd, epsilon, delta, rng):
    rows = TaggedRows(crowd, task)
    learner = RowLearner(rows.label, rows.compare, crowd.alpha, crowd.beta, rng)
    learner.fit(rows.pool("learn_natural", epsilon, delta), epsilon, delta)
    return rows.classifier(learner.predict)
