from crowdpac.spec.records import Erratum

ERRATA = {
    f"E{i}": Erratum(id=f"E{i}", title="", kind="false", fault="", repair="") for i in range(1, 14)
}
