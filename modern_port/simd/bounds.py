"""The checked mode, in which compiled code tests every index: `VMASS_CHECK_INDICES=1`.

A bad index then raises `IndexError`. Otherwise it would read or overwrite other memory in silence.
"""

import os
from typing import Any

from llvmlite import ir

IS_CHECKED = os.environ.get("VMASS_CHECK_INDICES", "") not in ("", "0")

_WORD = ir.IntType(64)


def require(context: Any, builder: Any, condition: Any, fault: str) -> None:
    """Emit code that raises `IndexError` unless `condition` holds."""
    with builder.if_then(builder.not_(condition), likely=False):
        message = f"{fault}, in {context.fndesc.modname}.{context.fndesc.qualname}"
        context.call_conv.return_user_exc(builder, IndexError, (message,))


def check_range(context: Any, builder: Any, first: Any, count: Any, size: Any, what: Any) -> None:
    """In the checked mode, test that `count` items from `first` lie among `size`.

    Each is a Python integer or a 64-bit value of LLVM's.
    """
    if IS_CHECKED:
        first, count, size = (_WORD(n) if isinstance(n, int) else n for n in (first, count, size))
        # As an unsigned number, a negative one is larger than any size.
        starts_inside = builder.icmp_unsigned("<=", first, size)
        ends_inside = builder.icmp_unsigned("<=", count, builder.sub(size, first))
        fault = f"an index is out of range for {what}"
        require(context, builder, builder.and_(starts_inside, ends_inside), fault)
