//! What the names of columns say about them. All the vocabulary of headers is here.

/// Names of the two ends that mean them in whichever columns they stand.
const CERTAIN_PAIRS: &str = "source:target src:dst source:destination src:dest startid:endid \
    src:tgt src:trg src:target source:dest subject:object";
/// Names that might also be times or places, so they count only at the start of the row.
const LIKELY_PAIRS: &str = "from:to origin:destination origin:dest sender:receiver \
    sender:recipient left:right u:v head:tail home:away";
/// Words that a header adds to those names, or numbers as `node1, node2`.
const NOUNS: &str = "id node vertex name user label person item protein gene actor author \
    character player student project worker job task mentor mentee donor patient follower friend \
    parent child head tail start end movie team";
/// What people are paired with in a table of two vertex sets.
const THINGS: &str = "item product movie film book song track artist album job task project \
    course school paper article post page tag group skill shift slot room hospital business \
    col column patient rider";
/// Names for a second vertex of the first one's set.
const RELATIONS: &str = "friend follow parent child manager neighbo cit other related contact \
    partner peer winner loser opponent referr sender receiver recipient similar match duplicate \
    next prev link connect mention repl";
const TIMES: &str = "time timestamp date datetime ts ms at";
/// The last words of columns that describe an edge.
const VALUES: &str = "weight w score rating cost distance similarity count amount value type \
    relation predicate interaction sign delta op operation action";
/// The whole names of columns that number the rows.
const INDEXES: &str = "index idx edge edgeid rowid unnamed0 indexlevel0";
/// Columns that hold a change log's operation and hardly anything else.
const OPERATIONS: &str = "op operation changetype rowkind optype opcode operationtype cdcop \
    cdcoperation metadataaction";
/// Columns that hold it in some tables.
const EVENTS: &str = "action event change eventtype actiontype";
const DELETED_FLAGS: &str = "deleted isdeleted removed isremoved isdelete delete tombstone";

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    list.split(' ').filter_map(|pair| pair.split_once(':'))
}

/// A column's name in lower case, without blanks and punctuation.
pub(crate) fn normalised(cell: &[u8]) -> String {
    let text = String::from_utf8_lossy(cell);
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `text` is empty or made of nouns, as `nodeid` is.
pub(crate) fn is_noun(text: &str) -> bool {
    text.is_empty()
        || text.len() < 24 && NOUNS.split(' ').any(|n| text.strip_prefix(n).is_some_and(is_noun))
}

/// Whether two names are one word, numbered: `node1` and `node2`, or `user_a` and `user_b`.
pub(crate) fn are_numbered(first: &str, second: &str) -> bool {
    [('1', '2'), ('a', 'b')].into_iter().any(|(one, two)| {
        first
            .strip_suffix(one)
            .is_some_and(|stem| stem.len() > 1 && second.strip_suffix(two) == Some(stem))
    })
}

/// A column's name.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub raw: String,
    /// The [`normalised`] name.
    pub plain: String,
    /// `id` for `user_id` and for `userId`.
    last_word: String,
}

impl Heading {
    pub fn new(raw: &str) -> Self {
        let word = raw.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
        let word = word.unwrap_or_default().as_bytes();
        let is_hump = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
        let start = word.windows(2).rposition(is_hump).map_or(0, |hump| hump + 1);
        let last_word = normalised(&word[start..]);
        Self { raw: raw.into(), plain: normalised(raw.as_bytes()), last_word }
    }

    pub fn is_id(&self) -> bool {
        self.last_word == "id" || self.plain.strip_suffix("id").is_some_and(is_noun)
    }

    pub fn is_index(&self) -> bool {
        self.plain.is_empty() || is_among(&self.plain, INDEXES)
    }

    pub fn is_time(&self) -> bool {
        is_among(&self.last_word, TIMES)
    }

    pub fn is_operation(&self) -> bool {
        is_among(&self.plain, OPERATIONS)
    }

    pub fn is_event(&self) -> bool {
        is_among(&self.plain, EVENTS)
    }

    pub fn is_deleted_flag(&self) -> bool {
        is_among(&self.plain, DELETED_FLAGS) || self.last_word == "deleted"
    }

    /// Whether the name is one that change logs give their sign.
    pub fn is_sign(&self) -> bool {
        self.is_operation() || self.is_event() || self.is_deleted_flag() || self.plain == "delta"
    }

    /// Whether the column says something about an edge or a row, and so is hardly an end.
    pub fn is_descriptive(&self) -> bool {
        self.is_index()
            || self.is_time()
            || self.is_operation()
            || self.is_deleted_flag()
            || is_among(&self.last_word, VALUES)
            || self.plain == "commitversion"
    }

    /// Whether the name is that of a vertex.
    pub fn is_vertex(&self) -> bool {
        self.is_id() || is_noun(&self.plain) || is_among(&self.plain, THINGS)
    }

    /// Whether the name is half of a pair of ends.
    pub fn is_end(&self) -> bool {
        pairs(CERTAIN_PAIRS)
            .chain(pairs(LIKELY_PAIRS))
            .any(|(u, v)| [u, v].iter().any(|word| affix(&self.plain, word).is_some_and(is_noun)))
    }

    /// Whether this column and `other` name things of two kinds, as `user_id` and `item_id` do.
    pub fn differs_in_kind(&self, other: &Self) -> bool {
        let stems = [self, other].map(|heading| {
            let name = heading.plain.as_str();
            ["id", "name"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name)
        });
        let is_relation = |stem: &&str| RELATIONS.split(' ').any(|word| stem.contains(word));
        let is_one_set = stems[0].contains(stems[1])
            || stems[1].contains(stems[0])
            || stems.iter().any(is_relation)
            || [CERTAIN_PAIRS, LIKELY_PAIRS]
                .iter()
                .any(|list| shared_affix(self, other, list).is_some())
            || self.is_end() && other.is_end()
            || are_numbered(stems[0], stems[1]);
        let are_ids = self.is_id() && other.is_id();
        !is_one_set && (are_ids || stems.iter().any(|stem| is_among(stem, THINGS)))
    }
}

/// What `name` has before or after `word`: `nodeid` in `fromnodeid`.
fn affix<'a>(name: &'a str, word: &str) -> Option<&'a str> {
    name.strip_prefix(word).or_else(|| name.strip_suffix(word))
}

/// What two names add to a pair of `list`, if it is the same for both: `ip` in `src_ip`, `dst_ip`.
fn shared_affix<'a>(first: &'a Heading, second: &Heading, list: &str) -> Option<&'a str> {
    pairs(list).find_map(|(u, v)| {
        let found = affix(&first.plain, u).filter(|&a| affix(&second.plain, v) == Some(a))?;
        (u.len() > 1 || is_noun(found)).then_some(found)
    })
}

/// The columns that a header names as the ends, and another pair that it names as well.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamedEnds {
    pub ends: [usize; 2],
    pub rival: Option<[usize; 2]>,
}

pub(crate) fn named_ends(headings: &[Heading]) -> Option<NamedEnds> {
    let headings = &headings[..headings.len().min(256)];
    let free: Vec<_> = (0..headings.len()).filter(|&i| !headings[i].is_descriptive()).collect();
    let find = |list: &'static str, fits: &dyn Fn(&str) -> bool| {
        let column = |word| {
            free.iter().copied().find(|&i| affix(&headings[i].plain, word).is_some_and(fits))
        };
        pairs(list).find_map(|(u, v)| Some([column(u)?, column(v)?]).filter(|[u, v]| u != v))
    };
    // Pairs with one affix, in the order of their columns.
    let twins = |list: &'static str| {
        let firsts = free
            .iter()
            .filter(move |&&i| pairs(list).any(|(u, _)| affix(&headings[i].plain, u).is_some()));
        firsts.flat_map(|&i| free.iter().map(move |&j| [i, j])).filter_map(move |[i, j]| {
            Some(([i, j], shared_affix(&headings[i], &headings[j], list)?))
        })
    };
    let leading = || {
        let is_preliminary = |&&i: &&usize| matches!(headings[i].plain.as_str(), "id" | "t");
        let mut rest = free.iter().skip_while(is_preliminary);
        let (&i, &j) = (rest.next()?, rest.next()?);
        let (first, second) = (&headings[i], &headings[j]);
        let has = |heading: &Heading, word| affix(&heading.plain, word).is_some_and(is_noun);
        (are_numbered(&first.plain, &second.plain)
            || shared_affix(first, second, LIKELY_PAIRS).is_some()
            || pairs(LIKELY_PAIRS).any(|(u, v)| has(first, u) && has(second, v)))
        .then_some([i, j])
    };
    let ends = find(CERTAIN_PAIRS, &str::is_empty)
        .or_else(|| twins(CERTAIN_PAIRS).find(|(_, affix)| is_noun(affix)).map(|(ends, _)| ends))
        .or_else(|| find(CERTAIN_PAIRS, &is_noun))
        .or_else(leading)
        .or_else(|| twins(CERTAIN_PAIRS).next().map(|(ends, _)| ends))?;

    // Beside `src` or `src_id`, a column such as `src_port` is only an attribute.
    let mut all = twins(CERTAIN_PAIRS).chain(twins(LIKELY_PAIRS));
    let is_plain = |affix: &str| is_among(affix, " id node nodeid vertex");
    let is_open = all.clone().any(|(pair, affix)| pair == ends && !is_plain(affix));
    let is_rival = |(pair, affix): &([usize; 2], &str)| {
        is_open && !pair.iter().any(|c| ends.contains(c)) && !is_among(affix, "name label")
    };
    Some(NamedEnds { ends, rival: all.find(is_rival).map(|(pair, _)| pair) })
}
