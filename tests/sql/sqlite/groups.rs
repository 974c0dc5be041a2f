//! Aggregates, `GROUP BY` and `HAVING`.

cases! {
    (emps, depts, tasks)

    counts [PARALLEL] { SELECT COUNT(*) AS a, COUNT(e.bonus) AS b, COUNT(DISTINCT e.nick) AS c, COUNT(1) AS d FROM emps e };
    sums { SELECT SUM(e.age) AS a, SUM(e.bonus) AS b, SUM(e.pay) AS c, SUM(DISTINCT e.dept) AS d, SUM(1) AS f FROM emps e };
    averages [PARALLEL] { SELECT AVG(e.age) AS a, AVG(e.bonus) AS b, AVG(DISTINCT e.pay) AS c FROM emps e };
    extremes { SELECT MIN(e.name) AS a, MAX(e.nick) AS b, MIN(e.pay) AS c, MAX(e.bonus * 2) AS d, MAX(e.active) AS f FROM emps e };
    over_no_rows { SELECT COUNT(*) AS a, SUM(e.age) AS b, AVG(e.pay) AS c, MIN(e.name) AS d FROM emps e WHERE e.age > 99 };
    count_of_null { SELECT COUNT(NULL) FROM emps e };
    filters [PARALLEL] {
        SELECT e.age, COUNT(*) FILTER (WHERE e.active) AS a, SUM(e.pay) FILTER (WHERE e.bonus > 0) AS b,
            COUNT(DISTINCT e.name) FILTER (WHERE e.nick IS NULL) AS c
        FROM emps e GROUP BY e.age
    };
    arithmetic_on_aggregates { SELECT MAX(e.age) - MIN(e.age) AS a, SUM(e.pay) / NULLIF(COUNT(*), 0) AS b, COALESCE(MAX(e.bonus), 0) AS c FROM emps e };
    null_key [PARALLEL] { SELECT e.dept, COUNT(*) AS n, MIN(e.nick) AS nick FROM emps e GROUP BY e.dept };
    composite_key { SELECT e.nick, e.active, e.bonus, SUM(e.pay) AS pay FROM emps e GROUP BY e.nick, e.active, e.bonus };
    float_key { SELECT t.cost, COUNT(*) AS n FROM tasks t GROUP BY t.cost };
    key_not_selected { SELECT MAX(e.id) FROM emps e GROUP BY e.name };
    no_aggregate { SELECT e.name FROM emps e GROUP BY e.name ORDER BY e.name };
    by_expression { SELECT e.age % 3 + 1 AS r, COUNT(*) AS n FROM emps e GROUP BY e.age % 3 };
    by_alias { SELECT CASE WHEN e.pay > 2 THEN "high" ELSE "low" END AS band, AVG(e.age) AS age FROM emps e GROUP BY band };
    by_position { SELECT COUNT(*) AS n, e.bonus > 1 AS big, e.name FROM emps e GROUP BY 2, 3 };
    by_method { SELECT e.name.to_ascii_lowercase() AS name, COUNT(*) AS n FROM emps e GROUP BY 1 ORDER BY 1 }
        = "SELECT lower(name), COUNT(*) FROM emps GROUP BY 1 ORDER BY 1";
    by_nested_field { SELECT e.home.city, MAX(e.home.zip) AS zip FROM emps e GROUP BY e.home.city }
        = "SELECT home_city, MAX(home_zip) FROM emps GROUP BY 1";
    functions_of_a_key { SELECT COALESCE(e.nick, "?") AS nick, e.nick LIKE "a%" AS a, e.nick.map(str::len) IS NULL AS b FROM emps e GROUP BY e.nick }
        = "SELECT COALESCE(nick, '?'), nick LIKE 'a%', nick IS NULL FROM emps GROUP BY nick";
    key_inside_an_aggregate { SELECT e.age, SUM(e.age) AS total FROM emps e GROUP BY e.age };
    having { SELECT e.dept FROM emps e GROUP BY e.dept HAVING COUNT(*) > 1 AND AVG(e.bonus) > 0 };
    having_an_alias { SELECT t.tag, SUM(t.hours) AS total FROM tasks t GROUP BY t.tag HAVING total BETWEEN 3 AND 40 OR t.tag = "fix" };
    having_without_groups { SELECT COUNT(*) FROM emps e HAVING MAX(e.age) > 27 };
    having_in { SELECT e.age FROM emps e GROUP BY e.age HAVING COUNT(*) IN (1, 3) AND MIN(e.name) NOT LIKE "A%" };
    sorted_by_an_aggregate [PARALLEL] { SELECT t.dept FROM tasks t GROUP BY t.dept ORDER BY SUM(t.cost) DESC, MAX(t.id) LIMIT 3 };
    conditional_sums { SELECT t.tag, SUM(CASE WHEN t.hours > 3 THEN 1 ELSE 0 END) AS a, SUM(CASE WHEN t.hours < 3 THEN t.cost ELSE 0 END) AS b FROM tasks t GROUP BY t.tag };
    case_of_aggregates { SELECT CASE WHEN COUNT(*) > 2 THEN MAX(e.pay) WHEN COUNT(*) = 2 THEN COUNT(*) ELSE 0 END FROM emps e GROUP BY e.age };
    first_and_last [PARALLEL] { SELECT e.age, FIRST(e.nick) AS a, LAST(e.bonus) AS b FROM emps e GROUP BY e.age }
        = "SELECT age, (SELECT nick FROM emps WHERE age = e.age AND nick NOT NULL ORDER BY id),
            (SELECT bonus FROM emps WHERE age = e.age AND bonus NOT NULL ORDER BY id DESC) FROM emps e GROUP BY age";
    min_by_and_max_by [PARALLEL] { SELECT e.age, MIN_BY(e.nick, e.pay) AS a, MAX_BY(e.id, e.bonus) AS b FROM emps e GROUP BY e.age }
        = "SELECT age, (SELECT nick FROM emps WHERE age = e.age ORDER BY pay, id),
            (SELECT id FROM emps WHERE age = e.age AND bonus NOT NULL ORDER BY bonus DESC, id) FROM emps e GROUP BY age";
    list { SELECT e.age, LIST(e.nick).join("+") AS nicks FROM emps e GROUP BY e.age }
        = "SELECT age, COALESCE(group_concat(nick, '+' ORDER BY id), '') FROM emps GROUP BY age";
    median_and_quantile { SELECT MEDIAN(e.bonus) AS a, QUANTILE(e.pay, 1) AS b, CHECKED_SUM(e.age) AS c FROM emps e }
        = "WITH r AS (SELECT bonus, ROW_NUMBER() OVER (ORDER BY bonus) AS i, COUNT(*) OVER () AS n FROM emps WHERE bonus NOT NULL)
           SELECT (SELECT AVG(bonus) FROM r WHERE i IN ((n + 1) / 2, (n + 2) / 2)), MAX(pay), TOTAL(age) FROM emps";
    variance { SELECT VARIANCE(e.age) AS a, STDDEV(e.age) * STDDEV(e.age) AS b FROM emps e }
        = "SELECT v, v FROM (SELECT (TOTAL(age * age) - TOTAL(age) * AVG(age)) / (COUNT(*) - 1) AS v FROM emps)";
}
