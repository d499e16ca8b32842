"""The 1966 second-order step in plain Python, with the research controls of chapter IV.

The final 1966 program fixed C1, C3 and LOOP and dropped the noniterated procedure. They are
kept here, so that the report's experiments can be run again. Equation numbers are the report's.
"""
