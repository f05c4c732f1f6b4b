"""Write an experiment's tables, or draw its figures."""

from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.outputs import make
from apwb_paper.pipeline.receipts import write_receipt
from apwb_paper.records import Records

order = read_order()
(experiment,) = (each for each in EXPERIMENTS if each.name == order["experiment"])
make(experiment, Records.load(order["raw"]), order["scheme"], order["folder"], order["files"])
write_receipt(order["receipt"], order["files"])
