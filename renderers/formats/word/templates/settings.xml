<w:settings xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:zoom w:percent="100"/>
  {% if identifiers.revised %}
  <w:trackRevisions/>
  {% endif %}
  <w:defaultTabStop w:val="240"/>
  <w:characterSpacingControl w:val="doNotCompress"/>
  <w:compat>
    <w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>
  </w:compat>
  <w:docVars>
    <w:docVar w:name="inforce_format" w:val="{{ format }}"/>
    {% for name, key in identifiers.variables.items() if key %}
    <w:docVar w:name="{{ name }}" w:val="{{ key }}"/>
    {% endfor %}
  </w:docVars>
  <w:themeFontLang w:val="{{ lang }}"/>
</w:settings>
