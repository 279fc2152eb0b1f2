from crowdpac.spec.records import Claim

CLAIMS = {
    i: Claim(id=i, number=i.replace("-", " ").title(), title="", as_printed="holds", statement="")
    for i in [
        "assumption-1",
        "definition-1",
        "theorem-1",
        "theorem-2",
        "proposition-3",
        "theorem-4",
        "remark-5",
        "theorem-6",
        "theorem-7",
        "remark-9",
        "remark-11",
        "proposition-12",
        "lemma-13",
        "proposition-14",
        "proposition-15",
        "proposition-16",
        "lemma-20",
        "lemma-21",
        "lemma-22",
        "corollary-24",
        "lemma-26",
        "remark-29",
        "lemma-30",
        "lemma-31",
        "lemma-32",
    ]
}
