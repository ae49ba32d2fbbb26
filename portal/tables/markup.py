"""XML from outside. The DTD that a file names is never fetched, and an entity is refused."""

from io import BytesIO
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from portal.tables import limits
from portal.tables.faults import BadInput, Fault


def parse_xml(file: str, content: bytes) -> Element:
    source = BytesIO(content.lstrip() if content.lstrip().startswith(b"<?") else content)
    depth, element = 0, Element("")
    try:
        for event, element in iterparse(source, ("start", "end")):  # noqa: B007 - the last one to end is the root
            depth += 1 if event == "start" else -1
            if depth > limits.MOST_XML_DEPTH:
                raise BadInput(Fault(file, f"has elements more than {limits.MOST_XML_DEPTH} deep"))
    except DefusedXmlException as error:
        raise BadInput(Fault(file, "declares an entity, which an upload never needs")) from error
    except (ParseError, LookupError, ValueError) as error:
        raise BadInput(Fault(file, f"is not well-formed XML: {error}")) from error
    return element
