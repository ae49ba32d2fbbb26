import re

from django import template
from django.template.base import NodeList, Parser, Token
from django.template.loader import render_to_string

from portal.web.glossary import terms_in

register = template.Library()


class Explained(template.Node):
    def __init__(self, nodelist: NodeList) -> None:
        self.nodelist = nodelist

    def render(self, context: template.Context) -> str:
        content = self.nodelist.render(context)
        terms = [] if context.get("is_glossary") else terms_in(re.sub(r"<[^>]*>", " ", content))
        return content + render_to_string("web/terms.html", {"terms": terms}) if terms else content


@register.tag
def explained(parser: Parser, token: Token) -> Explained:
    """Follows its content with the meanings of the market terms in it."""
    nodelist = parser.parse(("endexplained",))
    parser.delete_first_token()
    return Explained(nodelist)
