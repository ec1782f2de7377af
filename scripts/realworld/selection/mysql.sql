-- What the corpus lacks. A value that starts with "secret" and a table's name must stay with that table's rows.
CREATE DATABASE blog;
USE blog;
CREATE TABLE posts (id int AUTO_INCREMENT PRIMARY KEY, title text, FULLTEXT (title));
CREATE TABLE customers (id int AUTO_INCREMENT PRIMARY KEY, nickname varchar(20)) ENGINE = MyISAM;
INSERT INTO posts (title) VALUES ('secretposts one'), ('secretposts two');
INSERT INTO customers (nickname) VALUES ('reader'), ('writer');
CREATE VIEW titles AS SELECT title FROM posts;

CREATE DATABASE shop;
USE shop;
CREATE TABLE customers (id int AUTO_INCREMENT PRIMARY KEY, name varchar(40) NOT NULL, photo blob, UNIQUE (name))
  COMMENT 'Who buys; and pays';
INSERT INTO customers (name, photo) VALUES ('Ada', x'00ff275c0a'), ('Zoë', NULL), ('Bo', '');

CREATE TABLE audit (id int AUTO_INCREMENT PRIMARY KEY, what text) AUTO_INCREMENT = 50;
INSERT INTO audit (what) VALUES ('secretaudit opened'), ('secretaudit closed');

CREATE TABLE orders (
  id int AUTO_INCREMENT PRIMARY KEY,
  customer int NOT NULL,
  note varchar(40),
  state enum('new', 'paid') DEFAULT 'new',
  total decimal(8, 2) CHECK (total >= 0),
  gross decimal(10, 2) AS (total * 1.25) VIRTUAL,
  placed timestamp NULL,
  CONSTRAINT orders_customer FOREIGN KEY (customer) REFERENCES customers (id) ON DELETE CASCADE
);
INSERT INTO orders (customer, note, state, total, placed)
VALUES (1, 'quiet', 'paid', 10, '2024-03-31 01:30:00'), (2, 'two\nlines', 'new', 20.5, NULL), (2, NULL, 'new', 3, NULL);

CREATE TABLE `Refund Requests` (id int PRIMARY KEY, `order` int, FOREIGN KEY (`order`) REFERENCES orders (id));
INSERT INTO `Refund Requests` VALUES (1, 1), (2, 2);

CREATE TABLE events (id int AUTO_INCREMENT, year int NOT NULL, note text, PRIMARY KEY (id, year))
  PARTITION BY RANGE (year) (PARTITION old VALUES LESS THAN (2025), PARTITION recent VALUES LESS THAN MAXVALUE);
INSERT INTO events (year, note) VALUES (2024, 'secretevents one'), (2025, 'secretevents two');

-- Only MariaDB has sequences, and only MariaDB runs these comments. Two of the tables share one sequence.
/*M! CREATE SEQUENCE ticket_no START WITH 100 NOCACHE */;
/*M! CREATE SEQUENCE invoices_no NOCACHE */;
CREATE TABLE tickets (no int PRIMARY KEY /*M! DEFAULT nextval(ticket_no) */, note text);
CREATE TABLE complaints (no int PRIMARY KEY /*M! DEFAULT nextval(ticket_no) */, note text);
CREATE TABLE invoices (no int PRIMARY KEY /*M! DEFAULT nextval(invoices_no) */, total int);
INSERT INTO tickets VALUES (1, 'late'), (2, 'still late');
INSERT INTO complaints VALUES (3, 'broken'), (4, 'wrong size');
INSERT INTO invoices VALUES (1, 5), (2, 6);
/*M! DO setval(ticket_no, 104), setval(invoices_no, 2) */;

CREATE FUNCTION loud(words text) RETURNS text DETERMINISTIC RETURN upper(words);
CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01' DISABLE DO DELETE FROM audit;
-- The rows came before the triggers, so a restore that fires them changes rows.
DELIMITER ;;
CREATE PROCEDURE close_orders() BEGIN UPDATE orders SET state = 'paid'; DELETE FROM audit; END;;
CREATE TRIGGER shout BEFORE INSERT ON orders FOR EACH ROW BEGIN SET NEW.note = loud(NEW.note); END;;
CREATE TRIGGER log_order AFTER INSERT ON orders FOR EACH ROW BEGIN INSERT INTO audit (what) VALUES ('order'); END;;
DELIMITER ;

CREATE VIEW paid_orders AS
  SELECT o.id, c.name, o.total FROM orders o JOIN customers c ON c.id = o.customer WHERE o.state = 'paid';
CREATE VIEW best_customers AS SELECT name, sum(total) AS total FROM paid_orders GROUP BY name;
