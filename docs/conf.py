"""Sphinx's settings. The site needs no network, to build or to read."""

from docutils import nodes
from latex2mathml.converter import convert

import ellipcav

project, release = "ellipcav", ellipcav.__version__
extensions = [
    "matplotlib.sphinxext.plot_directive",
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False
numpydoc_use_plots = True
plot_include_source = True
plot_html_show_formats = plot_html_show_source_link = False
plot_formats = [("png", 100)]
templates_path = ["templates"]
html_theme = "furo"
html_title = f"ellipcav {release}"
html_show_copyright = False
html_math_renderer = "mathml"


def write_mathml(display):
    """Browsers set MathML themselves, so that no script is needed."""

    def visit(translator, node):
        translator.body.append(convert(node.astext(), display=display))
        raise nodes.SkipNode

    return visit, None


def setup(app):
    app.add_html_math_renderer("mathml", write_mathml("inline"), write_mathml("block"))
