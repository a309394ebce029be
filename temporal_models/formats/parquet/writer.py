"""Writing a graph as a folder of Parquet files."""

import io

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.io.target import TargetLike, write_folder
from temporal_models.model.graph import TemporalGraph
from temporal_models.tables.writing import write_tables


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if options is not None:
        raise TypeError("writing Parquet takes no options")
    parquet = require("pyarrow.parquet", "arrow")
    files = {}
    for name, table in write_tables(graph, findings).items():
        buffer = io.BytesIO()
        parquet.write_table(table, buffer, compression="zstd", write_page_checksum=True)
        files[f"{name}.parquet"] = buffer.getvalue()
    write_folder(target, files)
