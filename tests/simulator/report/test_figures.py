import re

from simulator.report.figures import Chart, Trace, chart_html, page_html

MARKUP = "</script><a href='x'>R&D</a>"


def test_a_page_keeps_text_as_text_and_loads_nothing():
    chart = Chart(MARKUP, MARKUP, MARKUP, [Trace(MARKUP, [MARKUP], [1], "bars")])
    page = page_html(MARKUP, [MARKUP], [chart], [MARKUP], MARKUP)
    assert "<a href='x'>" not in page
    assert "\\u003ca href" not in page  # plotly would draw this as a link
    assert "<h1>&lt;/script&gt;&lt;a href=&#x27;x&#x27;&gt;R&amp;D" in page
    assert not re.search(r"<script[^>]* src=|<link ", re.sub(r"<script>.*?</script>", "", page, flags=re.S))


def test_a_bundle_breaks_its_line_between_rows():
    drawn = chart_html(Chart("", "", "", [Trace("", [0, 1], [[1, 2], [3, 4]], "bundle")]), "one")
    assert '"x":[0,1,null,0,1,null]' in drawn
    assert '"y":[1.0,2.0,null,3.0,4.0,null]' in drawn
