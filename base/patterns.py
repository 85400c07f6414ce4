"""The shapes of numbers and citations in English and French wording, as pieces of regular expressions."""

NUMBER = r"(?>\d{1,3}(?:[ ]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,:/]\d+)*|(?<![\w.)])\.\d+)"
CURRENCY_CODE = r"(?:USD?|CAD|CAN?|CDN|EUR|GBP|JPY|CHF|AUD|É\.-U\.)(?!\w)"
PERCENT = r"(?:[ ]?%|[ ](?:per[ ]?cent|pour[ ]cent|p\.[ ]100)\b)"
ITEM = r"(?:\d{1,3}[a-z]?|[ivxl]{1,7}|[IVXL]{1,7}|[a-z]{1,2}|[A-Z]{1,2})(?:\.\d{1,3})?"
"""What stands in a clause's label: the `5` or the `vi` of `(5)(vi)`."""
RULE = r"[A-Z]{1,4}-\d+[A-Z]?(?:\.\d+)*(?!\w)"
