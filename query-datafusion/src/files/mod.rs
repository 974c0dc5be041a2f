//! Opens and writes files. Each format checks its files against the struct, sorts them into sets
//! that are laid out alike, and gives the union of a scan of each set.

mod coarse_times;
mod csv;
mod csv_cells;
mod csv_check;
mod listing;
mod lone_floats;
mod parquet;
mod write;

use std::sync::Arc;

use datafusion::arrow::datatypes::Schema;
use datafusion::datasource::file_format::FileFormat;
use datafusion::datasource::listing::{
    ListingOptions, ListingTable, ListingTableConfig, ListingTableUrl,
};
use datafusion::datasource::provider_as_source;
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder, Union};

pub(crate) use self::coarse_times::RoundTimeLiterals;
pub(crate) use self::csv::open_csv;
pub(crate) use self::listing::check_presence;
pub(crate) use self::lone_floats::reads_lone_float;
pub(crate) use self::parquet::open_parquet;
pub(crate) use self::write::{common_schema, write_parquet};
use crate::{Engine, Result};

/// Sets of files, each with the layout `L` that they share.
type FileSets<L> = Vec<(L, Vec<ListingTableUrl>)>;

fn add_to_set<L: PartialEq>(sets: &mut FileSets<L>, layout: L, file: ListingTableUrl) {
    match sets.iter_mut().find(|(known, _)| *known == layout) {
        Some((_, files)) => files.push(file),
        None => sets.push((layout, vec![file])),
    }
}

fn scan(
    engine: &Engine,
    name: &str,
    files: Vec<ListingTableUrl>,
    format: impl FileFormat + 'static,
    schema: Schema,
) -> Result<LogicalPlanBuilder> {
    let config = ListingTableConfig::new_with_multi_paths(files)
        .with_listing_options(ListingOptions::new(Arc::new(format)).with_file_extension(""))
        .with_schema(Arc::new(schema));
    let cache = engine.context().runtime_env().cache_manager.get_file_statistic_cache();
    let table = Arc::new(ListingTable::try_new(config)?.with_cache(cache));
    Ok(LogicalPlanBuilder::scan(name, provider_as_source(table), None)?)
}

fn union(plans: impl Iterator<Item = Result<LogicalPlan>>) -> Result<LogicalPlan> {
    Ok(match <[_; 1]>::try_from(plans.collect::<Result<Vec<_>>>()?) {
        Ok([plan]) => plan,
        Err(plans) => {
            LogicalPlan::Union(Union::try_new(plans.into_iter().map(Arc::new).collect())?)
        }
    })
}
