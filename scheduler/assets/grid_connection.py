"""Trade with an outside power grid."""

from scheduler.algebra.stage import Stage
from scheduler.assets.netting import NetFlows
from scheduler.assets.nomination import add_nomination
from scheduler.system.assets import GridConnection


def add_grid_connection(stage: Stage, link: GridConnection) -> None:
    bought = stage.variable(link, "import_mw", upper=link.import_mw)
    sold = stage.variable(link, "export_mw", upper=link.export_mw)
    net = bought - sold
    stage.inject("electricity", link.node, net)
    fees = link.import_fee_per_mwh * bought + link.export_fee_per_mwh * sold
    stage.pay("electricity", "trade", stage.input(link, "price_per_mwh") * net + fees)
    stage.laws.append(NetFlows({(link.name, "import_mw"): bought, (link.name, "export_mw"): sold}))
    add_nomination(stage, link, "electricity", net, -link.export_mw, link.import_mw)
    stage.reserves_mw["up"].append(link.import_mw - net)
    stage.reserves_mw["down"].append(link.export_mw + net)
