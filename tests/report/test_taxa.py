"""Taxa are labelled by their last informative rank."""

import pytest

from smacofcli.report.taxa import short_name, taxon_labels


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("k__Bacteria|p__Firmicutes|g__Blautia|s__Blautia_obeum", "Blautia obeum"),
        ("k__Bacteria; f__Bacteroidaceae; g__Bacteroides; s__fragilis", "Bacteroides fragilis"),
        ("k__Bacteria; f__Lachnospiraceae; g__; s__", "Lachnospiraceae"),
        ("d__Bacteria;p__Firmicutes;__;__", "Firmicutes"),
        ("D_0__Bacteria;D_4__Muribaculaceae;D_5__uncultured bacterium", "Muribaculaceae"),
        ("Bacteria(100);Firmicutes(99);Firmicutes_unclassified(99);", "Firmicutes"),
        ("Unassigned;__;__", "Unassigned;__;__"),
        ("sp|P69905|HBA_HUMAN", "sp|P69905|HBA_HUMAN"),
        ("sweet; fruity", "sweet; fruity"),
        ("Poa_trivialis", "Poa_trivialis"),
    ],
)
def test_a_lineage_is_shortened_and_nothing_else_is(label, shown):
    assert short_name(label) == shown


def test_hashes_take_their_taxonomy_and_stay_distinct():
    lineages = ["k__Bacteria; g__Blautia", "Unassigned", "k__Bacteria; g__Blautia; s__", "Archaea"]
    names = taxon_labels(["4b5e", "fe30", "d29f", "868e"], lineages)
    assert names == ["Blautia 1", "fe30", "Blautia 2", "Archaea"]
