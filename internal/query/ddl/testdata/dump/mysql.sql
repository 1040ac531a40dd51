SET foreign_key_checks = 0;
CREATE TABLE team (
  id      int unsigned NOT NULL AUTO_INCREMENT,
  name    varchar(20) COLLATE utf8mb4_bin NOT NULL COMMENT 'as; written',
  lead_id int,
  PRIMARY KEY (id),
  UNIQUE KEY team_name (name),
  KEY (lead_id),
  FOREIGN KEY (lead_id) REFERENCES person (id)
) ENGINE = InnoDB AUTO_INCREMENT = 7;
CREATE TABLE person (
  id      int PRIMARY KEY AUTO_INCREMENT,
  `order` varchar(40) DEFAULT "none",
  team_id int unsigned NOT NULL,
  boss_id int,
  feels   enum('sad', 'so so', 'glad'),
  grade   char(2) CHECK (grade IN ('A', 'B')),
  seen    datetime DEFAULT '2020-01-01 00:00:00' ON UPDATE CURRENT_TIMESTAMP,
  active  boolean NOT NULL DEFAULT TRUE,
  price   decimal(6,2),
  doubled decimal(8,2) AS (price * 2) STORED,
  CONSTRAINT works FOREIGN KEY (team_id) REFERENCES team (id) ON DELETE CASCADE,
  FOREIGN KEY (boss_id) REFERENCES person (id),
  CHECK (price > 0)
);
CREATE VIEW leads AS SELECT t.name, p.id FROM team t JOIN person p ON p.id = t.lead_id WHERE p.price > 1;
CREATE VIEW counted AS SELECT count(*) AS n FROM leads;
DELIMITER $$
CREATE PROCEDURE tidy() BEGIN IF 1 THEN DELETE FROM person; END IF; END$$
DELIMITER ;

# Rows.
INSERT INTO team (name, lead_id) VALUES ('Red', 2), ('Blå', NULL);
INSERT INTO person (id, `order`, team_id, boss_id, feels, grade, price) VALUES
  (NULL, 'tab\there\nand \\ a "line"', 7, 2, 'SO SO', 'a', 2.255),
  (NULL, "it's; --", 7, 1, NULL, NULL, NULL),
  (10, '', 8, 10, 'glad', 'B', 1),
  (NULL, DEFAULT, 8, NULL, 'sad', NULL, 3);
