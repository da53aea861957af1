"""What a user asks of an index, and what follows from its format and its inputs."""

from dataclasses import dataclass
from pathlib import Path

from bwt_tui.base.choices import (
    Format,
    RecordOrder,
    Variant,
    VariantName,
    choose_variant,
    is_multi,
    name_of,
)
from bwt_tui.base.errors import BwtError
from bwt_tui.formats import fmd, pairs
from bwt_tui.formats.index_files import output_format
from bwt_tui.indexing.inputs import Inputs
from bwt_tui.indexing.intake import MOVI_BASES, ROPEBWT3_BASES, Treatment
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.text.model import Source

# The formats that hold one variant alone, and why.
_ONLY_VARIANT: dict[str, tuple[VariantName, str]] = {
    ".fmd": ("multi", "an .fmd ends every record in a marker"),
    pairs.HEADS: ("marker", f"a {pairs.HEADS} holds one text with one marker"),
}


@dataclass(frozen=True)
class Request:
    """None leaves a choice to the format and the inputs."""

    output: Path = Path()
    order: str | Ordering | None = None
    """A preset, or an ordering."""
    variant: VariantName | None = None
    records: RecordOrder = "input"
    both_strands: bool | None = None
    format: Format = "auto"
    memory: int | None = None
    scheduler: str | None = None
    documents: bool = False
    orient: bool | None = None

    def check(self, *, are_documents: bool) -> None:
        """Refuse options that do not go together."""
        if not (are_documents or self.orient):
            return
        clashes = {
            f"the format {output_format(self.output)}": output_format(self.output) != ".bwtx",
            "--both-strands": self.both_strands,
            f"--variant {self.variant}": self.variant not in (None, "multi"),
        }
        if are_documents:
            clashes["--orient"] = self.orient
            clashes[f"--records {self.records}"] = self.records != "input"
            clashes[f"--format {self.format}"] = self.format not in ("auto", "raw")
        if clash := next(filter(clashes.get, clashes), None):
            what = "an index of documents" if are_documents else "--orient"
            raise BwtError(f"{what} does not go with {clash}")

    def variant_for(self, inputs: Inputs) -> Variant:
        first, extension = inputs.first, output_format(self.output)
        is_collection = is_multi(first.index.variant) if first.index else first.has_records
        wants_multi = self.both_strands or self.orient or self.records != "input" or len(inputs) > 1
        usual: VariantName = "multi" if is_collection or wants_multi else "marker"
        only, reason = _ONLY_VARIANT.get(extension, (None, ""))
        variant = choose_variant(self.variant or only or usual, self.records)
        kind_of(variant).require(Feature.INDEX)
        if only not in (None, name_of(variant)):
            raise BwtError(f"{reason}; use --variant {only}")
        if len(inputs) > 1 and not (is_multi(variant) or first.has_records):
            raise BwtError("only --variant multi takes several plain texts")
        if isinstance(self.order, Ordering):
            kind_of(variant, self.order)
        return variant

    def treatment_for(self, inputs: Inputs, variant: Variant) -> Treatment:
        first, extension, both_strands = inputs.first, output_format(self.output), self.both_strands
        if both_strands is None:
            both_strands = extension == ".fmd" or (first.has_both_strands and not self.orient)
        orient = self.orient
        if orient is None:
            can_orient = extension == ".bwtx" and is_multi(variant) and not both_strands
            orient = can_orient and first.index is not None and first.index.is_oriented
        as_records = is_multi(variant) or both_strands or first.has_records
        # The other two hold any letters, but with both strands they are for their own programs.
        is_for_program = both_strands and self.order is None
        if extension == ".fmd" or (extension == ".bre" and is_for_program and is_multi(variant)):
            return Treatment(as_records, both_strands, ROPEBWT3_BASES)
        is_for_movi = extension == pairs.HEADS and is_for_program
        return Treatment(as_records, both_strands, MOVI_BASES if is_for_movi else b"", orient)

    def order_for(self, text: Source, variant: Variant, brought: Ordering | None) -> Ordering:
        """`brought` is the ordering of an index that is the first input."""
        if self.order is not None:
            return resolve_order(self.order, text)
        extension = output_format(self.output)
        is_dna = is_multi(variant) and not text.alphabet.translate(None, fmd.ORDER)
        if extension in (".fmd", ".bre") and is_dna:
            return Ordering(fmd.ORDER).restricted_to(text.alphabet)
        if extension != ".bwtx" or brought is None:
            return Ordering(text.alphabet)
        order = brought if kind_of(variant).follows(brought) else brought.base
        return order.restricted_to(text.alphabet)
