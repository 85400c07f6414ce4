{% set accent, quiet, rule, wash, caution = "1D3557", "565F6E", "C9CED8", "F3F5F8", "7A4A00" %}
{% macro font(name) %}<w:rFonts w:ascii="{{ name }}" w:hAnsi="{{ name }}" w:cs="{{ name }}"/>{% endmacro %}
{% macro type(size, colour="", bold=false, sans=true, caps=false) %}
<w:rPr>
  {{ font("Arial") if sans }}{% if bold %}<w:b/>{% endif %}{% if caps %}<w:caps/>{% endif %}
  {% if colour %}<w:color w:val="{{ colour }}"/>{% endif %}{% if caps %}<w:spacing w:val="16"/>{% endif %}
  <w:sz w:val="{{ size }}"/>
</w:rPr>
{% endmacro %}
{% macro style(kind, id, base="", next="") %}
<w:style w:type="{{ kind }}" w:customStyle="1" w:styleId="{{ id | replace(' ', '') }}">
  <w:name w:val="{{ id }}"/>
  {% if base %}<w:basedOn w:val="{{ base }}"/>{% endif %}
  {% if next %}<w:next w:val="{{ next }}"/>{% endif %}
  {% if "Front" not in id and kind != "table" %}<w:qFormat/>{% endif %}
  {{ caller() }}
</w:style>
{% endmacro %}
{% macro borders(sides, colour=rule, size=4, space=0, line="single") %}
{% for side in sides.split() %}<w:{{ side }} w:val="{{ line }}" w:sz="{{ size }}" w:space="{{ space }}" w:color="{{ colour }}"/>{% endfor %}
{% endmacro %}
{% macro margins(vertical, left, right) %}
<w:tblCellMar>
  <w:top w:w="{{ vertical }}" w:type="dxa"/><w:left w:w="{{ left }}" w:type="dxa"/>
  <w:bottom w:w="{{ vertical }}" w:type="dxa"/><w:right w:w="{{ right }}" w:type="dxa"/>
</w:tblCellMar>
{% endmacro %}
{% macro keep() %}{% if not wide %}<w:keepNext/>{% endif %}{% endmacro %}
{% macro shade(colour) %}<w:shd w:val="clear" w:color="auto" w:fill="{{ colour }}"/>{% endmacro %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults>
  <w:rPrDefault><w:rPr>{{ font("Times New Roman") }}<w:sz w:val="{{ 21 if wide else 22 }}"/><w:lang w:val="{{ lang }}"/></w:rPr></w:rPrDefault>
  <w:pPrDefault><w:pPr><w:spacing w:after="100" w:line="252" w:lineRule="auto"/></w:pPr></w:pPrDefault>
</w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>
<w:style w:type="character" w:default="1" w:styleId="DefaultParagraphFont"><w:name w:val="Default Paragraph Font"/><w:semiHidden/></w:style>
<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/><w:semiHidden/><w:tblPr>{{ margins(0, 108, 108) }}</w:tblPr></w:style>

{# The rule's text #}
{% for depth in depths %}
{% call style("paragraph", "Inforce Level " ~ depth, "Normal", "InforceText" ~ depth) %}
<w:pPr><w:spacing w:before="{{ 200 if depth == 0 else 0 }}"/><w:ind w:left="{{ depth * step + hang }}" w:hanging="{{ hang }}"/></w:pPr>
{% endcall %}
{% call style("paragraph", "Inforce Text " ~ depth, "Normal") %}<w:pPr><w:ind w:left="{{ depth * step + hang }}"/></w:pPr>{% endcall %}
{% endfor %}
{% call style("paragraph", "Inforce Cell", "Normal") %}<w:pPr><w:spacing w:after="0"/></w:pPr>{{ type(18, sans=false) }}{% endcall %}
{% call style("paragraph", "Inforce Cell Head", "InforceCell") %}<w:pPr><w:keepNext/></w:pPr><w:rPr><w:b/></w:rPr>{% endcall %}
{% for name in ("Heading", "Label") %}
{% call style("character", "Inforce " ~ name) %}<w:rPr><w:b/></w:rPr>{% endcall %}
{% endfor %}
{% for name in ("Table", "Front Data") %}
{% call style("table", "Inforce " ~ name, "TableNormal") %}
<w:tblPr><w:tblBorders>{{ borders("top left bottom right insideH insideV") }}</w:tblBorders>{{ margins(40, margin, margin) }}</w:tblPr>
<w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr><w:tcPr>{{ shade(wash) }}</w:tcPr></w:tblStylePr>
{% endcall %}
{% endfor %}
{% call style("table", "Inforce Columns", "TableNormal") %}
<w:tblPr><w:tblBorders>{{ borders("insideV") }}</w:tblBorders>{{ margins(0, gutter, gutter) }}</w:tblPr>
{% endcall %}

{# Everything else #}
{% call style("paragraph", "Inforce Front Body", "Normal") %}<w:pPr><w:spacing w:after="60"/></w:pPr>{{ type(19) }}{% endcall %}
{% call style("paragraph", "Inforce Front Small", "InforceFrontBody") %}<w:pPr><w:spacing w:after="30"/></w:pPr>{{ type(16) }}{% endcall %}
{% call style("paragraph", "Inforce Front Lead", "InforceFrontBody") %}<w:pPr><w:keepNext/><w:spacing w:before="120"/></w:pPr><w:rPr><w:b/></w:rPr>{% endcall %}
{% call style("paragraph", "Inforce Front Point", "InforceFrontBody") %}<w:pPr><w:ind w:left="284" w:hanging="284"/></w:pPr>{% endcall %}
{% call style("paragraph", "Inforce Front Kicker", "InforceFrontBody") %}{{ type(15, quiet, bold=true, caps=true) }}{% endcall %}
{% call style("paragraph", "Inforce Front Title", "Normal") %}{{ type(32 if wide else 38, accent, bold=true, sans=false) }}{% endcall %}
{% call style("paragraph", "Inforce Front Subtitle", "Normal") %}<w:pPr><w:spacing w:after="220"/></w:pPr>{{ type(21, quiet) }}{% endcall %}
{% call style("paragraph", "Inforce Front Name", "InforceFrontBody") %}{{ type(24, bold=true) }}{% endcall %}
{% call style("paragraph", "Inforce Front Heading", "Normal", "InforceFrontBody") %}
<w:pPr>{{ keep() }}<w:pBdr>{{ borders("bottom", accent, 8, 3) }}</w:pBdr><w:spacing w:before="280" w:after="100"/><w:outlineLvl w:val="0"/></w:pPr>
{{ type(22, accent, bold=true) }}
{% endcall %}
{% call style("paragraph", "Inforce Front Subheading", "Normal", "InforceFrontBody") %}
<w:pPr>{{ keep() }}<w:spacing w:before="60" w:after="60"/><w:outlineLvl w:val="1"/></w:pPr>{{ type(19, accent, bold=true) }}
{% endcall %}
{% for name, colour, fill, line in (("Notice", "9AA3B2", wash, "single"), ("Warning", caution, "FFF6E0", "double")) %}
{% call style("paragraph", "Inforce Front " ~ name, "InforceFrontBody") %}
<w:pPr>
  <w:keepLines/><w:pBdr>{{ borders("top", fill, 4, 3) }}{{ borders("left", colour, 12, 6, line) }}{{ borders("bottom", fill, 4, 3) }}</w:pBdr>
  {{ shade(fill) }}<w:spacing w:before="60" w:after="100"/><w:ind w:left="160"/>
</w:pPr>
{{ type(17) }}
{% endcall %}
{% endfor %}
{% call style("paragraph", "Inforce Front Remark", "InforceFrontBody") %}
<w:pPr>{{ keep() }}<w:spacing w:after="20"/><w:jc w:val="right"/></w:pPr>{{ type(14, caution, bold=true) }}
{% endcall %}
{% for name, height in (("Spacer", 20), ("Gap", 140)) %}
{% call style("paragraph", "Inforce Front " ~ name, "Normal") %}
<w:pPr><w:spacing w:after="0" w:line="{{ height }}" w:lineRule="exact"/></w:pPr>{{ type(2) }}
{% endcall %}
{% endfor %}
{% call style("paragraph", "Inforce Front Header", "Normal") %}
<w:pPr><w:pBdr>{{ borders("bottom", space=4) }}</w:pBdr><w:tabs><w:tab w:val="right" w:pos="{{ width }}"/></w:tabs><w:spacing w:after="0"/></w:pPr>
{{ type(15, quiet) }}
{% endcall %}
{% call style("paragraph", "Inforce Front Footer", "Normal") %}<w:pPr><w:spacing w:after="0"/><w:jc w:val="right"/></w:pPr>{{ type(15, quiet) }}{% endcall %}
{% call style("character", "Inforce Front Strong") %}<w:rPr><w:b/></w:rPr>{% endcall %}
{% call style("character", "Inforce Front Quiet") %}<w:rPr><w:color w:val="{{ quiet }}"/></w:rPr>{% endcall %}
{% call style("character", "Inforce Front Caution") %}<w:rPr><w:b/><w:color w:val="{{ caution }}"/></w:rPr>{% endcall %}
{# Each reader's word processor chooses the colours of tracked changes, so the legend shows only their lines. #}
{% call style("character", "Inforce Front Deleted") %}<w:rPr><w:strike/></w:rPr>{% endcall %}
{% call style("character", "Inforce Front Inserted") %}<w:rPr><w:u w:val="single"/></w:rPr>{% endcall %}
{% call style("character", "Inforce Front Moved") %}<w:rPr><w:color w:val="14692F"/><w:u w:val="double"/></w:rPr>{% endcall %}
{% call style("table", "Inforce Front Cards", "TableNormal") %}
<w:tblPr><w:tblBorders>{{ borders("top left bottom right insideH insideV") }}</w:tblBorders>{{ margins(100, 140, 140) }}</w:tblPr>
{% endcall %}
{% call style("table", "Inforce Front Index", "TableNormal") %}<w:tblPr>{{ margins(0, 0, margin) }}</w:tblPr>{% endcall %}
</w:styles>
