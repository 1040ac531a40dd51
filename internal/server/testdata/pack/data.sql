INSERT INTO animal VALUES ('Heron', 2, 2), ('Tapir', 4, 250), ('Okapi', 4, 300);
