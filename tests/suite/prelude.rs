//! The prelude beside those of std, itertools and rayon. A shared name would not compile here.

use std::cmp::{Ordering, Reverse};
use std::collections::*;
use std::io::prelude::*;
use std::ops::Not;
use std::sync::*;
use std::time::*;

use itertools::Itertools;
use keyquery::prelude::*;
use rayon::prelude::*;

#[derive(Keypath, Clone, Debug, PartialEq)]
struct Song {
    title: String,
    plays: u32,
}

fn songs() -> Vec<Song> {
    [("b", 3), ("a", 9), ("c", 3)].map(|(title, plays)| Song { title: title.into(), plays }).into()
}

#[test]
fn methods_of_std_keep_their_meaning() {
    let (songs, word) = (songs(), String::from("query"));
    assert!(1.lt(&2) && word.eq("query") && word.contains('q') && word.starts_with("qu"));
    assert!(false.not() && songs.contains(&songs[0]) && [1, 2].iter().all(|n| n.gt(&0)));
    assert_eq!(
        (Some(1).and(Some(2)), None.or(Some(3)), true.then(|| word.chars().count())),
        (Some(2), Some(3), Some(5))
    );
    assert_eq!(Ordering::Equal.then(Reverse(1).cmp(&Reverse(2))), Ordering::Greater);
    assert_eq!((songs.first(), songs.last()), (songs.query().first(), songs.query().last()));
    assert_eq!(Duration::from_secs(1).max(Duration::ZERO).as_secs(), 1);
    assert_eq!(BTreeSet::from([1]).union(&BTreeSet::from([2])).count(), 2);

    let mut joined = String::new();
    Read::chain(&b"a"[..], &b"b"[..]).read_to_string(&mut joined).unwrap();
    assert_eq!(joined, "ab");
}

#[test]
fn queries_mix_with_itertools() {
    let songs = songs();
    let groups = songs.lazy_query().group_by(Song::plays()).agg(count());
    assert_eq!(groups.into_iter().collect::<HashMap<_, _>>(), songs.iter().counts_by(|s| s.plays));
    assert_eq!(songs.query().select(Song::title()).iter().sorted().join(""), "abc");
    assert_eq!(songs.query().join(&songs, Song::plays(), Song::plays()).count(), 5);
    let hit = songs.lazy_query().filter(Song::plays().le(3).not());
    assert_eq!(hit.clone().exactly_one().ok(), hit.into_iter().exactly_one().ok());
}

#[test]
fn queries_mix_with_rayon() {
    let songs = songs();
    let plays: u64 = songs.par_iter().map(|song| u64::from(song.plays)).sum();
    assert_eq!(songs.query().agg(sum(Song::plays())), plays);
    assert_eq!(songs.query().all().into_par_iter().map(|song| song.plays).max(), Some(9));
    let locked = songs.iter().cloned().map(Mutex::new).collect_vec();
    assert_eq!(locked.lock_query().count(), locked.par_iter().count());
    #[cfg(feature = "rayon")]
    assert_eq!(songs.par_query().sum(Song::plays()), plays);
}
