//! Scans CSV files. DataFusion reads every cell as text, and expressions then trim it, find the
//! nulls and cast it, so a stock cluster can do the same.

use std::path::Path;

use datafusion::arrow::datatypes::{DataType, Field, Schema};
use datafusion::datasource::file_format::csv::CsvFormat;
use datafusion::logical_expr::LogicalPlan;
use datafusion::logical_expr::utils::disjunction;
use datafusion::prelude::ident;

use super::csv_cells::Cells;
use super::csv_check::check_file;
use super::listing::Location;
use super::{FileSets, add_to_set, scan, union};
use crate::record::Column;
use crate::{Engine, Result};

pub(crate) async fn open_csv(
    engine: &Engine,
    path: &Path,
    columns: &[Column],
) -> Result<LogicalPlan> {
    let mut cells: Vec<_> = columns.iter().map(Cells::new).collect();
    let mut sets = FileSets::new();
    for (file, _) in Location::parse(engine, path)?.files(&["csv", "tsv"]).await? {
        let layout;
        (layout, cells) = check_file(&file, cells).await?;
        add_to_set(&mut sets, layout, file.url);
    }
    union(sets.into_iter().map(|(layout, files)| {
        let format = CsvFormat::default()
            .with_has_header(true)
            .with_delimiter(layout.delimiter)
            .with_newlines_in_values(layout.has_line_breaks);
        let name = |at: usize| format!("cell{at}");
        let fields = (0..layout.width).map(|at| Field::new(name(at), DataType::Utf8, true));
        let mut rows =
            scan(engine, "files", files, format, Schema::new(fields.collect::<Vec<_>>()))?;
        if layout.has_empty_rows {
            let filled = (0..layout.width).map(|at| ident(name(at)).is_not_null());
            rows = rows.filter(disjunction(filled).expect("a header has a cell"))?;
        }
        let values = cells.iter().zip(&layout.positions);
        let values = values.map(|(cells, &at)| cells.value(ident(name(at)), engine.text_type()));
        Ok(rows.project(values.collect::<Result<Vec<_>>>()?)?.build()?)
    }))
}
