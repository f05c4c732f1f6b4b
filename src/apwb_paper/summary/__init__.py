"""The lines with which `make` ends: are the results the paper's, and the committed ones?"""
