"""Problems in physical units: channels, pipelines and rain."""
