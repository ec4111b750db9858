//! Records from Arrow's batches.

use crate::fixtures::{Line, all, assert_says};
use report_core::{
    ArrowTable,
    arrow_array::{Array, types::*, *},
    prelude::*,
};
use std::sync::Arc;

fn table<R: Record>(columns: Vec<(&str, ArrayRef)>) -> ArrowTable<'static, R> {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    // A batch may be empty, or a part of a longer one.
    let parts = [batch.slice(0, 1), batch.slice(1, 0), batch.slice(1, batch.num_rows() - 1)];
    ArrowTable::new(RecordBatchIterator::new(parts.map(Ok), batch.schema()))
}

#[derive(Record, Debug)]
struct Cell<T> {
    cell: Option<T>,
}

fn read<T: FieldType + ToString>(
    array: impl Array + 'static,
) -> Result<Vec<String>, report_core::Error> {
    let rows = all(table::<Cell<T>>(vec![("Cell", Arc::new(array))]))?;
    Ok(rows.into_iter().map(|row| row.cell.map_or("-".into(), |cell| cell.to_string())).collect())
}

#[test]
fn decimals_are_exact_or_an_error() {
    let wide = |units: Vec<Option<i128>>, places| {
        Decimal128Array::from(units).with_precision_and_scale(38, places).unwrap()
    };
    let longest = 79_228_162_514_264_337_593_543_950_335;
    assert_eq!(
        read::<Decimal>(wide(vec![Some(-1050), None, Some(longest)], 2)).unwrap(),
        ["-10.50", "-", "792281625142643375935439503.35"]
    );
    assert_eq!(read::<Decimal>(wide(vec![Some(12)], -3)).unwrap(), ["12000"]);
    assert_says(
        read::<Decimal>(wide(vec![Some(1), Some(longest + 1)], 2)),
        &["row 2", "`Cell`", "28 digits"],
    );

    type Units = <Decimal256Type as ArrowPrimitiveType>::Native;
    let units = Units::from_string(&format!("15{}", "0".repeat(49))).unwrap();
    assert_eq!(
        read::<Decimal>(
            Decimal256Array::from(vec![units]).with_precision_and_scale(76, 50).unwrap()
        )
        .unwrap(),
        ["1.5"]
    );
    assert_eq!(
        read::<Decimal>(Decimal32Array::from(vec![7]).with_precision_and_scale(5, 3).unwrap())
            .unwrap(),
        ["0.007"]
    );
    assert_eq!(read::<Decimal>(Float64Array::from(vec![0.1 + 0.2])).unwrap(), ["0.3"]);
    assert_eq!(read::<Decimal>(Float32Array::from(vec![0.1])).unwrap(), ["0.1"]);
    assert_eq!(read::<u64>(UInt64Array::from(vec![u64::MAX])).unwrap(), [u64::MAX.to_string()]);
    assert_says(read::<u8>(Int32Array::from(vec![-1])), &["from 0 to 255", "found -1"]);
}

#[test]
fn each_layout_of_text_and_time_is_read() {
    let texts = [Some("é"), None, Some(""), Some("é")];
    let expected = ["é", "-", "-", "é"];
    assert_eq!(read::<String>(LargeStringArray::from_iter(texts)).unwrap(), expected);
    assert_eq!(read::<String>(StringViewArray::from_iter(texts)).unwrap(), expected);
    assert_eq!(read::<String>(DictionaryArray::<Int8Type>::from_iter(texts)).unwrap(), expected);
    assert_eq!(read::<String>(RunArray::<Int32Type>::from_iter(texts)).unwrap(), expected);
    assert_eq!(read::<String>(NullArray::new(1)).unwrap(), ["-"]);
    assert_says(read::<String>(BinaryArray::from_vec(vec![b"a"])), &["binary data"]);

    assert_eq!(
        read::<Date>(Date32Array::from(vec![-1, 19_782])).unwrap(),
        ["1969-12-31", "2024-02-29"]
    );
    assert_says(read::<Date>(Date32Array::from(vec![i32::MAX])), &["out of range"]);
    assert_eq!(
        read::<Time>(Time64MicrosecondArray::from(vec![3_600_000_001])).unwrap(),
        ["01:00:00.000001"]
    );
    let zoned = TimestampMillisecondArray::from(vec![-500]).with_timezone("+02:00");
    assert_eq!(read::<DateTime>(zoned).unwrap(), ["1969-12-31T23:59:59.5"]);
    assert_says(read::<Date>(TimestampSecondArray::from(vec![1])), &["no time of day"]);
}

#[derive(Record, Clone)]
struct Sale {
    town: String,
    amount: Decimal,
}

report!(struct Sales {}, main_file = Sale, breaks = [town], columns = [amount { total: Sum }]);

#[test]
fn a_report_of_batches_is_that_of_a_vec() {
    let sale =
        |n: i64| Sale { town: format!("Town {}", n * 7 % 5), amount: Decimal::new(n * n - 900, 2) };
    let sales: Vec<_> = (0..300).map(sale).collect();
    let towns: ArrayRef =
        Arc::new(StringArray::from_iter_values(sales.iter().map(|sale| &sale.town)));
    let amounts =
        Decimal128Array::from_iter_values(sales.iter().map(|sale| sale.amount.mantissa()));
    let amounts: ArrayRef = Arc::new(amounts.with_precision_and_scale(9, 2).unwrap());
    for options in [|| Options::new().sort_memory(500), || Options::new().summary(1)] {
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        let batches = table(vec![("amount", amounts.clone()), ("town", towns.clone())]);
        Sales.run(batches, Output::writer(&mut found, Format::Text), options()).unwrap();
        Sales.run(&sales, Output::writer(&mut expected, Format::Text), options()).unwrap();
        assert_eq!(found, expected);
    }

    assert_says(Sales.to_text(table(vec![("town", towns.clone())])), &["missing column `amount`"]);
    assert_says(all(table::<Line>(vec![("amount", amounts.clone())])), &["parents of `Line`"]);
    let whole =
        RecordBatch::try_from_iter([("town", towns.clone()), ("amount", amounts.clone())]).unwrap();
    for (second, message) in [
        (
            RecordBatch::try_from_iter([("amount", amounts), ("town", towns)]),
            "does not have `town`",
        ),
        (whole.project(&[7]), "index 7"),
    ] {
        let reader = RecordBatchIterator::new([Ok(whole.clone()), second], whole.schema());
        assert_says(Sales.to_text(ArrowTable::new(reader)), &["row 301", message]);
    }
}
