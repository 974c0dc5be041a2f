//! The string form. SQLite gets the very same text, or the one after `=`.

macro_rules! strings {
    (@case $tables:tt $name:ident $sql:tt $theirs:tt $($unused:tt)?) => {
        cases! { $tables $name { $sql } = $theirs; }
    };
    ($tables:tt $($name:ident $sql:tt $(= $theirs:tt)?;)*) => {
        $(strings!(@case $tables $name $sql $($theirs)? $sql);)*
    };
}

strings! {
    (emps, depts, tasks)

    any_letter_case "select distinct Name, coalesce(BONUS, 0) from Emps where nick like 'a%' or name = 'it''s';";
    comments "SELECT /* the key */ id - - 1, + age * - 1. + .5e1 FROM emps";
    all_and_no_names "SELECT ALL age + 1, age + 2, MAX(ALL pay), MAX(bonus), (SELECT COUNT(*) FROM depts) FROM emps GROUP BY age";
    innermost_source "SELECT id FROM emps WHERE EXISTS (SELECT 1 FROM tasks WHERE emp = emps.id AND id > 2)";
    column_of_an_outer_query "SELECT id, (SELECT COUNT(*) FROM (SELECT hours AS h FROM tasks) WHERE h > bonus) FROM emps";
    alias_hides_no_group_key "SELECT age / 5 AS age, COUNT(*) FROM emps GROUP BY age HAVING age > 22";
    idle_alias_is_no_group_key "SELECT age AS active, 7 AS name FROM emps GROUP BY age, active, name";
    alias_as_a_group_key "SELECT age / 5 AS band, MAX(pay) AS pay FROM emps GROUP BY band HAVING band > 4 ORDER BY pay DESC, band";
    alias_as_a_sort_key "SELECT -id AS id FROM emps ORDER BY id";
    column_in_a_sort_key "SELECT -id AS id FROM emps ORDER BY id + 0";
    star_beside_a_column "WITH r AS (SELECT *, RANK() OVER (ORDER BY pay) AS place FROM emps) SELECT name, r.age FROM r WHERE place < 3";
    star_of_a_subquery "SELECT * FROM (SELECT id, age FROM emps) UNION SELECT dept, hours FROM tasks";
    alias_star "SELECT n.*, depts.name FROM (SELECT dept, age FROM emps) n JOIN depts ON depts.id = dept";
    offset_first "SELECT id FROM emps ORDER BY id OFFSET 2 ROWS FETCH NEXT 3 ROWS ONLY" = "SELECT id FROM emps ORDER BY id LIMIT 3 OFFSET 2";
    one_row_of_all "SELECT * FROM (SELECT id AS end FROM emps LIMIT ALL) ORDER BY 1 FETCH FIRST ROW ONLY" = "SELECT id FROM emps ORDER BY id LIMIT 1";
    case_of_a_case "SELECT CASE CASE WHEN active THEN age END WHEN 21 THEN 1 WHEN 22 THEN 2 ELSE 0 END FROM emps";
}
