"""Gives each product and failure mode one name, and rows without a product theirs."""

from warrantycast.errors import InputError
from warrantycast.names import name_key
from warrantycast.stats.history import ALL_MODES, UNSPECIFIED_MODE
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import listed

MOST_PRODUCTS = 20_000
"""Far above any catalogue that one machine closes. More means that serials or orders are read as products."""
MOST_FAILURE_MODES = 50_000
"""Labour and part codes run to thousands. More means that free text is read as the failure mode."""
UNNAMED_PRODUCT = "Unnamed product"
"""Where no file or setting names the only product. It must read as a name, in a heading or a sentence."""

# These two already mean something in the views.
_RESERVED_MODES = {ALL_MODES: f"{ALL_MODES} (as a mode)", UNSPECIFIED_MODE: UNSPECIFIED_MODE}


def learn_spellings(run: Run) -> list[Change]:
    """Store the key of each new spelling."""
    run.db.execute("naming.gather_spellings")
    for subject, count, file in sorted(run.db.execute("naming.spelling_counts").fetchall(), reverse=True):
        _refuse_too_many(subject, count, file)
    return [*_learn_new(run.db), *_learn_unnamed(run)]


def _learn_new(db: Database) -> list[Change]:
    alike = db.execute("naming.codes_alike").fetchall()
    keys = {("product", code): key or codes[0] for codes, key in alike for code in codes}
    new = db.execute("naming.new_spellings").fetchall()
    db.insert(
        "spellings",
        (
            {"subject": subject, "spelling": text, "key": keys.get((subject, text), name_key(text))}
            for subject, text in new
        ),
    )
    if not alike:
        return []
    said = f"Product codes that differ only in leading zeros, such as {listed(alike[0][0])}, are one product."
    return [Change(said, "warning")]


def _learn_unnamed(run: Run) -> list[Change]:
    """The empty spelling gets the key of the only product. Among several, the serial must tell."""
    db = run.db
    unnamed = [name for (name,) in db.execute("naming.files_without_product").fetchall()]
    if not unnamed:
        return []
    named = [name for (name,) in db.execute("naming.named_products").fetchall()]
    if len(named) > 1:
        _name_by_serial(db, named)
        return [Change(f"There is no product column in {listed(unnamed)}: each serial's sale gives it.")]
    in_settings = list(run.settings.products)
    name = named[0] if named else in_settings[0] if len(in_settings) == 1 else UNNAMED_PRODUCT
    if db.value("naming.key_of_unnamed") == name_key(name):
        return []
    db.execute("naming.forget_unnamed")
    db.insert("spellings", [{"subject": "product", "spelling": "", "key": name_key(name)}])
    if not named:
        db.execute("naming.name", subject="product", key=name_key(name), name=name)
        return []
    return [Change(f"There is no product column in {listed(unnamed)}: the rows are taken to be of {name}.")]


def _name_by_serial(db: Database, named: list[str]) -> None:
    db.execute("naming.product_by_serial")
    if unnamed := [name for (name,) in db.execute("naming.files_without_product").fetchall()]:
        serial = db.value("naming.serial_without_product")
        unsold = f" The sales do not show the product of serial {serial}." if serial else ""
        raise InputError(
            f"There is no product column in {listed(unnamed)}, and other files name several products "
            f"({listed(named)}).{unsold} Add the column, or say whose the rows are in warrantycast.toml:\n\n"
            f'    [reading.files."{unnamed[0]}"]\n    constants.product = "{named[0]}"\n'
        )


def choose_names(db: Database) -> None:
    """Name each new key as the products file does, else as its first month does: later data has no say."""
    for key, name in _RESERVED_MODES.items():
        db.execute("naming.name", subject="failure_mode", key=key, name=name)
    if db.value("naming.any_key_without_name"):
        db.execute("naming.choose_names")


def _refuse_too_many(subject: str, count: int, file: str) -> None:
    if subject == "product" and count > MOST_PRODUCTS:
        raise InputError(
            f"The files name {count:,} products, most of them in {file}; the limit is {MOST_PRODUCTS:,}. "
            "If that column holds serials or order numbers, set columns.product under [reading.files]. "
            "Else split the catalogue over several workspaces."
        )
    if subject == "failure_mode" and count > MOST_FAILURE_MODES:
        raise InputError(
            f"The claims have {count:,} different failure modes, most of them in {file}; the limit is "
            f"{MOST_FAILURE_MODES:,}. A column of free text, such as the complaint, was probably taken for "
            'the failure mode. Name the column of codes in warrantycast.toml, or "" if there is none:\n\n'
            f'    [reading.files."{file}"]\n    columns.failure_mode = ""\n'
        )
