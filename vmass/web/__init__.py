"""The 1966 program in a browser: the page, and the one function that answers it.

`answers.answer` takes the page's requests, and hands each to the module of its view. `server`
offers that function on this machine, and `export` packs it for Pyodide. The page in `page/` only
draws what it is told.
"""
