"""Navigation in indexed networks, on graph-tool.

The names in `__all__` are the public interface; submodules may change. They are listed in
__init__.pyi, and each is imported when first used, which keeps the command line quick to start.
"""

import importlib.util
import sys

from gtnav.base.errors import HOW_TO_GET_GRAPH_TOOL

if sys.modules.get("graph_tool") is None and importlib.util.find_spec("graph_tool") is None:
    raise ImportError(HOW_TO_GET_GRAPH_TOOL)

import lazy_loader  # After the check, whose advice installs this too.

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
