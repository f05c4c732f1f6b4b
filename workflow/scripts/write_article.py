"""Write the article, as Markdown and as PDF."""

from pathlib import Path

from apwb_paper.article.build import write_article
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.receipts import write_receipt

order = read_order()
if withheld := write_article(Path(order["folder"]), order["settings"]):
    print(f"These results do not bear out {withheld} of the article's passages, marked in it.")
write_receipt(order["receipt"], order["files"])
