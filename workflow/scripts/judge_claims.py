"""Write claims.csv, and the comparison page if there are schemes to compare with."""

from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.pipeline.comparison import judged, page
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
claims_file, *page_files = order["files"]
write_csv(judged(results[scheme], thresholds, scheme), claims_file)
for file in page_files:
    write_text(page(results, thresholds), file)
write_receipt(order["receipt"], order["files"])
