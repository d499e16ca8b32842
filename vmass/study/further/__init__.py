"""The five further studies with which the report ends: `studies` lists them."""
