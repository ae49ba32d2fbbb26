"""XML from outside. The DTD that a file names is never fetched, and an entity is refused."""

from collections import deque
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from portal.tables import limits
from portal.tables.faults import BadInput, Fault


def parse_xml(file: str, content: bytes) -> Element:
    return deque(elements_in(file, content), maxlen=1)[0]  # the last one to end is the root


def elements_in(file: str, content: bytes) -> Iterator[Element]:
    """Each as it ends."""
    source = BytesIO(content.lstrip() if content.lstrip().startswith(b"<?") else content)
    depth = 0
    try:
        for event, element in iterparse(source, ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.MOST_XML_DEPTH:
                raise BadInput(Fault(file, f"has elements more than {limits.MOST_XML_DEPTH} deep"))
            if event == "end":
                yield element
    except DefusedXmlException as error:
        raise BadInput(Fault(file, "declares an entity, which an upload never needs")) from error
    except (ParseError, LookupError, ValueError) as error:
        raise BadInput(Fault(file, f"is not well-formed XML: {error}")) from error
