"""Write claims.csv, and the comparison page for another scheme or else ranges.csv."""

from apwb_paper.claims import ranges, verdicts
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.pipeline.comparison import claims_of, page
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.outputs import write_csv, write_text
from apwb_paper.pipeline.receipts import write_receipt
from apwb_paper.records import Records
from apwb_paper.settings import Thresholds

order = read_order()
scheme, thresholds = order["scheme"], Thresholds(**order["thresholds"])
results = {
    name: [(each, Records.load(raw[each.name])) for each in EXPERIMENTS if each.name in raw]
    for name, raw in order["raw"].items()
}
claims_file, other_file = order["files"]
claims = claims_of(results[scheme], thresholds)
write_csv(verdicts(claims, scheme), claims_file)
if len(results) > 1:
    write_text(page(results, thresholds, order["page_captions"]), other_file)
else:
    write_csv(ranges(claims), other_file)
write_receipt(order["receipt"], order["files"])
