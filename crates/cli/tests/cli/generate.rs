//! `gen`.

use crate::shell::Shell;

#[test]
fn each_family_has_the_maximum_and_the_length_that_it_prints() {
    let shell = Shell::new();
    for (family, size) in [
        ("hard --alpha 4", 100),
        ("hubs --count 3 --density 0.5 --planted 5", 5),
        ("random --edges 300 --churn 100 --twice", 100),
        ("dense --density 0.2 --ids runs --order layered", 100),
        ("dark-konrad", 100),
        ("kronecker --updates 5k", 100),
        ("cliques --count 40 --planted 0", 80),
        ("stars --count 7 --ids stride:16", 7),
        ("bipartite --count 30", 30),
        ("planted --planted 40 --layer cliques:2,9,0.5 --layer medium:9,4 --layer deleted:9,1", 40),
    ] {
        let generate = format!("sketchmatch gen {family} --vertices 200");
        let described = shell.ok(&format!("{generate} --describe")).json();
        assert_eq!(described["max_matching"], size, "{family}");
        for format in ["edgelist", "zeppelin-binary"] {
            shell
                .ok(&format!("{generate} --format {format} -o stream"))
                .says(&[&format!("mu = {size}\n")]);
            let answer = shell.ok("sketchmatch run stream --json").json();
            assert_eq!(
                (&answer["size"], &answer["updates"]),
                (&size.into(), &described["updates"])
            );
        }
    }
    shell.ok("sketchmatch gen random --planted 0").says(&["maximum matching unknown"]);
}

#[test]
fn each_natural_family_can_be_sorted_and_can_expire() {
    let shell = Shell::new();
    for family in ["power-law", "ratings", "mesh", "kronecker --planted 0"] {
        let generate = format!("sketchmatch gen {family} --vertices 200 --edges 1000");
        let lines = |flags: &str| -> Vec<(bool, u32, u32)> {
            let text = shell.ok(&format!("{generate}{flags}")).stdout;
            let rows = text.lines().map(|line| line.split(' ').collect::<Vec<_>>());
            rows.map(|row| (row[0] == "-", row[1].parse().unwrap(), row[2].parse().unwrap()))
                .collect()
        };
        let (mut shuffled, sorted) = (lines(""), lines(" --order sorted"));
        assert!(shuffled.len() == 1000 && !shuffled.is_sorted(), "{family}");
        let deleted = lines(" --expire 0.3").into_iter().filter(|line| line.0);
        assert!(deleted.eq(shuffled[..300].iter().map(|&(_, u, v)| (true, u, v))), "{family}");
        shuffled.sort_unstable();
        assert_eq!(shuffled, sorted, "{family}");

        let described = shell.ok(&format!("{generate} --expire 0.3 --describe")).json();
        assert_eq!((&described["edges"], &described["updates"]), (&700.into(), &1300.into()));
        shell.ok(&format!("{generate} --expire 0.3 --format zeppelin-binary -o stream"));
        assert_eq!(shell.ok("sketchmatch run stream --json").json()["updates"], 1300);
    }
}

#[test]
fn the_seed_decides_the_stream() {
    let stream = |seed| Shell::new().ok(&format!("sketchmatch gen random --seed {seed}")).stdout;
    assert!(stream(1) == stream(1) && stream(1) != stream(2));
}

#[test]
fn a_recipe_that_makes_no_sense_is_refused() {
    for (arguments, phrase) in [
        ("dense --density 2", "from 0 to 1"),
        ("dense --edges 5", "--edges"),
        ("random --vertices 4 --edges 7", "6 pairs"),
        ("mesh --churn 5", "--churn"),
        ("ratings --expire 30", "from 0 to 1"),
        ("kronecker --order sorted", "--planted 0"),
        ("hard --updates 10", "alone takes"),
        ("planted --layer hubs:5", "hubs:COUNT,DENSITY"),
        ("planted --layer cliques:2,600,1", "1200 vertices"),
    ] {
        Shell::new().refused(&format!("sketchmatch gen {arguments} -o out")).says(&[phrase]);
    }
}
