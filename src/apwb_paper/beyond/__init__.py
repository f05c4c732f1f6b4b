"""Beyond the paper: the staggered scheme beside `ap-wb`, mostly against exact solutions."""
