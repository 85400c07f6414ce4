from inforce.comparison.blocks import compare_blocks
from inforce.engine.model.document import Table

HEADER = ("Product", "Margin")
BONDS, SHARES, INDEX = ("Bonds", "2%"), ("Shares", "25%"), ("Index", "10%")


def rows(old, new):
    (grid,) = compare_blocks([Table(old)], [Table(new)])
    return grid.rows


def changes(runs):
    return [(run.op, run.text) for run in runs if run.op != "equal"]


def test_an_inserted_row_changes_no_other():
    found = rows((HEADER, BONDS, SHARES), (HEADER, BONDS, INDEX, SHARES))
    assert [(row.op, row.changed) for row in found] == [
        ("equal", False),
        ("equal", False),
        ("insert", True),
        ("equal", False),
    ]


def test_a_change_stays_in_its_cell():
    _, row = rows((HEADER, BONDS), (HEADER, ("Bonds", "3%")))
    assert [changes(cell.runs) for cell in row.cells] == [[], [("delete", "2%"), ("insert", "3%")]]


def test_a_row_for_another_product_is_not_an_amendment():
    assert [row.op for row in rows((HEADER, BONDS), (HEADER, INDEX))] == ["equal", "delete", "insert"]


def test_an_inserted_column_changes_no_other():
    found = rows((HEADER, BONDS), (("Product", "Floor", "Margin"), ("Bonds", "1%", "2%")))
    assert [[cell.op for cell in row.cells] for row in found] == [["equal", "insert", "equal"]] * 2
    assert [changes(cell.runs) for cell in found[1].cells] == [[], [("insert", "1%")], []]


def test_figures_that_trade_columns_are_changes():
    header = ("Class", "Buyer", "Seller")
    _, row = rows((header, ("A", "1", "2")), (header, ("A", "2", "1")))
    assert [[text for _, text in changes(cell.runs)] for cell in row.cells] == [[], ["1", "2"], ["2", "1"]]


def test_an_inserted_paragraph_changes_no_other():
    first, added, last = (
        "The Board meets monthly.",
        "The Board keeps minutes of its meetings.",
        "The Board may adjourn.",
    )
    found = list(compare_blocks([first, last], [first, added, last]))
    assert [(block.mark, changes(block.runs)) for block in found] == [
        ("equal", []),
        ("insert", [("insert", added)]),
        ("equal", []),
    ]


def test_a_split_paragraph_changes_only_its_break():
    first, second = "The Board meets every month.", "Its chair signs the minutes."
    found = list(compare_blocks([f"{first} {second}"], [first, second]))
    assert [(block.mark, block.splits, changes(block.runs)) for block in found] == [
        ("insert", True, [("delete", " ")]),
        ("equal", False, []),
    ]


def test_a_paragraph_is_never_paired_with_a_table():
    paragraph, grid = compare_blocks(["Bonds take a margin of 2%"], [Table((("Bonds take a margin of", "2%"),))])
    assert (paragraph.mark, grid.op) == ("delete", "insert")
