//! Any bytes, under any options, give an error or updates between ids that have names.

#![no_main]

use edge_stream::{Column, EdgeStream, Format, Labels, ReadOptions, Side};
use libfuzzer_sys::fuzz_target;
use sketchmatch_fuzz::{source, start};

const SEEDS: &[&str] = &[
    "# a comment\n+ 1 2\n+ 2 3\n- 2 1\n007 18446744073709551615\n",
    "ann bob 2.5\nbob \"cy d\" 1e-3\r\n",
    "source,target,op,weight\n\"a,\"\"b\",c,insert,1.25\nc,,delete,-3\n",
    "\u{feff}user\titem\trating\n1\t1\t5\n2\t1\t4.5\n",
    "from;to;sign\nx;y;1\ny;z;-1\n",
    ":START_ID,:END_ID,:TYPE\n1,2,KNOWS\n",
    "name,side\nann,left\nann,right\n",
    "{\"src\":1,\"dst\":\"b\\u00e9\",\"op\":\"c\",\"weight\":0.5}\n{\"dst\":null,\"src\":2}\n",
    "{\"op\":\"u\",\"before\":{\"u\":1,\"v\":2},\"after\":{\"u\":1,\"v\":3}}\n",
    "4 2\n0 1 2\n1 1 2\n",
    "# 4 2\n1 0 3\n0 0 3\n",
    "% bip unweighted\n% 2 2 2\n1 1\n2 1 +1 99\n",
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.5\n3 2 -7\n",
    "c graph\np edge 3 2\ne 1 2\ne 2 3 4\n",
    "p tw 3 2\n1 2\n2 3\n",
    "% metis\n3 2 1\n2 5\n1 5 3 6\n2 6\n",
    "\x04\0\0\0\x01\0\0\0\0\0\0\0\0\x01\0\0\0\x02\0\0\0",
];

const NAMES: [&str; 8] = ["g", "g.csv", "g.tsv", "out.g", "g.graph", "g.jsonl", "g.seq", "g.gr"];

/// Zeros ask for the defaults.
fn options([format, flags, columns, _]: [u8; 4]) -> ReadOptions {
    let is_set = |bit: u8| flags >> bit & 1 == 1;
    let column = |shift: u8| Some(usize::from(columns >> shift & 3)).filter(|&number| number > 0);
    let mut options = ReadOptions::default();
    options.format = Format::ALL.get(usize::from(format).wrapping_sub(1) % 32).copied();
    options.columns = column(0).map(Column::Number).zip(column(2).map(Column::Number));
    options.sign_column = column(4).map(Column::Number);
    options.bipartite = is_set(0);
    options.header = is_set(1).then_some(is_set(2));
    options.vertex_limit = is_set(3).then_some(12);
    options.encoding = is_set(4).then(|| "shift_jis".into());
    options.insert_only = is_set(5);
    options.weighted = is_set(6);
    options.name_memory = Some(64 << 20);
    options
}

fn read_edges(mut stream: EdgeStream, is_weighted: bool) {
    let (mut batch, mut weights) = (Vec::new(), Vec::new());
    // A few compressed bytes can hold any number of updates, so only one batch is read.
    let has_read = match is_weighted {
        true => stream.next_weighted_batch(&mut batch, &mut weights),
        false => stream.next_batch(&mut batch),
    };
    if has_read.map_err(|error| error.to_string()) != Ok(true) {
        return;
    }
    assert_eq!(weights.len(), if is_weighted { batch.len() } else { 0 });
    for &units in weights.iter().take(1000) {
        let scale = stream.weight_scale();
        assert!(units.unsigned_abs() <= 1 << 53);
        assert_eq!(scale.units(&scale.text(units.into())), Some(units));
    }
    let labels = stream.labels();
    let saved = Labels::from_bytes(&labels.to_bytes()).expect("saved labels load");
    for update in batch.iter().take(1000) {
        assert!(update.u != update.v && update.delta != 0);
        for id in [update.u, update.v] {
            let name = labels.name(id).expect("each id has a name").to_string();
            assert_eq!(saved.id(&name, labels.side(id).unwrap_or(Side::Left)), Some(id), "{name}");
        }
    }
}

fn seeds() -> Vec<Vec<u8>> {
    let (plain, weighted) = ([0; 4], [0, 1 << 6, 0, 0]);
    let both =
        |text: &&str| [plain, weighted].map(|settings| [&settings, text.as_bytes()].concat());
    SEEDS.iter().flat_map(both).collect()
}

fuzz_target!(init: start(seeds), |input: &[u8]| {
    let Some((&settings, text)) = input.split_first_chunk() else { return };
    let (options, choice) = (options(settings), usize::from(settings[3]));
    let source = source(NAMES[choice % 8], text);
    let result = match choice / 8 {
        1 => edge_stream::read_matching(source).map(drop),
        2 => edge_stream::read_vertex_list(source, &options).map(drop),
        _ => EdgeStream::open([source], &options).map(|it| read_edges(it, options.weighted)),
    };
    // Messages quote the input, which must not make them panic.
    drop(result.map_err(|error| error.to_string()));
});
