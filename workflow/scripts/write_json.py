"""Write an order's entries as they are: the captions, or the computing environment."""

import json

from apwb.io.atomic import atomically
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.receipts import write_receipt

order = read_order()
with atomically(order["files"][0]) as scratch:
    scratch.write_text(json.dumps(order["entries"], indent=1, ensure_ascii=False) + "\n", "utf-8")
write_receipt(order["receipt"], order["files"])
