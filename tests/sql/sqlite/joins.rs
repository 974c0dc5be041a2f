//! Inner and cross joins.

cases! {
    (emps, depts, tasks)

    inner [PARALLEL] { SELECT e.id, d.name FROM emps e JOIN depts d ON e.dept = d.id };
    comma { SELECT e.id, d.name FROM emps e, depts d WHERE d.id = e.dept AND d.budget > 2 AND e.active };
    nulls_on_both_sides { SELECT e.id, t.id AS task FROM emps e INNER JOIN tasks t ON e.boss = t.emp };
    text_key { SELECT e.id, d.id AS dept FROM emps e JOIN depts d ON e.nick = d.city };
    float_key { SELECT e.id, t.id AS task FROM emps e JOIN tasks t ON e.pay = t.cost };
    composite_key [PARALLEL] { SELECT e.id, d.budget FROM emps e JOIN depts d ON e.dept = d.id AND d.name = e.name };
    computed_key { SELECT e.id, t.id AS task FROM emps e JOIN tasks t ON e.age - 20 = t.hours };
    coalesced_key { SELECT e.id, d.name FROM emps e JOIN depts d ON COALESCE(e.dept, 0) = d.id };
    key_and_inequality { SELECT e.id, t.id AS task FROM emps e JOIN tasks t ON t.emp = e.id AND t.cost < e.pay };
    inequality { SELECT e.id, d.id AS dept FROM emps e JOIN depts d ON e.bonus > d.budget };
    range { SELECT e.id, COUNT(*) AS n FROM emps e JOIN tasks t ON t.hours BETWEEN e.bonus AND e.bonus + 1 GROUP BY e.id };
    either_key { SELECT e.id, t.id AS task FROM emps e JOIN tasks t ON t.emp = e.id OR t.emp = e.boss };
    key_in_each_branch {
        SELECT e.id, d.name FROM emps e, depts d
        WHERE (e.dept = d.id AND e.active AND d.budget > 3) OR (e.dept = d.id AND e.age < 24 AND d.city = "Oslo")
    };
    like_as_condition { SELECT e.id, t.id AS task FROM emps e JOIN tasks t ON e.name LIKE t.tag };
    cross { SELECT e.id, d.name FROM emps e CROSS JOIN depts d WHERE e.age = 21 };
    cross_of_three { SELECT COUNT(*) FROM emps e, depts d, tasks t };
    self_join { SELECT e.name, b.name AS boss FROM emps e JOIN emps b ON e.boss = b.id WHERE b.pay < e.pay };
    chain [PARALLEL] { SELECT t.id, e.name, d.city FROM tasks t JOIN emps e ON t.emp = e.id JOIN depts d ON d.id = e.dept WHERE d.budget > 1 };
    star_with_filters {
        SELECT t.id, d.name FROM emps e, depts d, tasks t
        WHERE t.emp = e.id AND t.dept = d.id AND e.active AND d.city IS NOT NULL AND t.hours > 0
    };
    cycle { SELECT t.id, d.name FROM emps e, depts d, tasks t WHERE t.emp = e.id AND t.dept = d.id AND e.dept = d.id };
    key_from_two_tables { SELECT e.id, t.id AS task FROM emps e JOIN depts d ON e.dept = d.id JOIN tasks t ON t.hours = e.bonus + d.budget };
    two_islands { SELECT COUNT(*) FROM emps e, depts d, tasks t, emps b WHERE e.boss = b.id AND d.id = t.dept };
    four_tables {
        SELECT d.city, b.name, SUM(t.hours) AS hours FROM tasks t, emps e, emps b, depts d
        WHERE t.emp = e.id AND e.boss = b.id AND b.dept = d.id GROUP BY d.city, b.name
    };
    grouped_and_cut [PARALLEL] {
        SELECT d.name, COUNT(*) AS n, AVG(e.pay) AS pay FROM emps e JOIN depts d ON e.dept = d.id
        GROUP BY d.name HAVING COUNT(*) > 1 ORDER BY n DESC, d.name LIMIT 3
    };
    own_collection [PARALLEL] { SELECT e.id, s.tag, s.level FROM emps e, e.skills s WHERE s.level > 0 AND e.active }
        = "SELECT e.id, s.tag, s.level FROM emps e JOIN skills s ON s.emp = e.id WHERE s.level > 0 AND e.active";
    own_collection_joined_on { SELECT e.id, t.id AS task FROM emps e, e.skills s, tasks t WHERE t.tag = s.tag AND t.emp = e.id }
        = "SELECT e.id, t.id FROM emps e, skills s, tasks t WHERE s.emp = e.id AND t.tag = s.tag AND t.emp = e.id";
}
