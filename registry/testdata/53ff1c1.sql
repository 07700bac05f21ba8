CREATE TABLE ensscan_keys (
    key bigint NOT NULL,
    name_digest bytea NOT NULL
);
CREATE TABLE ensscan_meta (
    schema_version integer NOT NULL,
    profile text NOT NULL,
    parent text NOT NULL,
    pairs text NOT NULL,
    fingerprint text NOT NULL,
    revision bigint DEFAULT 0 NOT NULL,
    cursor text DEFAULT ''::text NOT NULL
);
CREATE TABLE ensscan_names (
    digest bytea NOT NULL,
    name bytea NOT NULL,
    parent bytea NOT NULL,
    one_label boolean NOT NULL,
    protection smallint NOT NULL,
    owner bytea NOT NULL,
    date bigint NOT NULL,
    file bytea NOT NULL,
    file_row bigint NOT NULL,
    expiry bigint DEFAULT 0 NOT NULL,
    labelhash bytea DEFAULT '\x'::bytea NOT NULL,
    rank bigint DEFAULT 0 NOT NULL
);
INSERT INTO ensscan_keys VALUES (-9196800612469570072, '\x7df6a47fee60fc0eeeb542f1c063990b');
INSERT INTO ensscan_keys VALUES (-7574783649507606656, '\x7df6a47fee60fc0eeeb542f1c063990b');
INSERT INTO ensscan_keys VALUES (-6041071654497908071, '\xf1a00a17be5f360b2ee7fb71d6636c68');
INSERT INTO ensscan_keys VALUES (-5475025345193111106, '\x421c4add04d9949db082dbff899dddaa');
INSERT INTO ensscan_keys VALUES (-4573999024840250697, '\x7df6a47fee60fc0eeeb542f1c063990b');
INSERT INTO ensscan_keys VALUES (-185568139924079419, '\xc9e19bc88fc2e116a14902bf8f0800c3');
INSERT INTO ensscan_keys VALUES (390173726149291630, '\x7df6a47fee60fc0eeeb542f1c063990b');
INSERT INTO ensscan_keys VALUES (1923113714465277572, '\xb59d55a795be3dbdcfad13329d95703e');
INSERT INTO ensscan_keys VALUES (4514679064890758463, '\xa30d70499e4d49e12f3bd0c92ed1032c');
INSERT INTO ensscan_keys VALUES (9076622968378948622, '\x7df6a47fee60fc0eeeb542f1c063990b');
INSERT INTO ensscan_keys VALUES (-8800289982846558099, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-8669771635645724975, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-8231690208465263166, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-7920625948201217697, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-7565522591069685237, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-6185983611473560099, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-5826802947266475888, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-4044189079435097905, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-3145262021479336942, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-2014569388370380589, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-1924244927490810028, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (-1752082138582379664, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (622324408563110154, '\x67cc24fbbb60cae9ffdf47f4f6232461');
INSERT INTO ensscan_keys VALUES (3750181486747933181, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (8796126879812560031, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_meta VALUES (2, 'ensip15', 'eth', '[{"a":"5","b":"s","weight":0.7,"reason":""}]', '715e69b401195e4f6c7e1c1b', 1, '{"chain_id":31337,"registrar":"0x00000000000000000000000000000000000000a1","parent":"eth","next_block":647,"last_hash":"0xadb7934c657b8d0f25aed12ccbeac2876f2d1ee2c59e2466490ca0132d4b10a0","unscreened_block":647,"followed":false,"text_next_block":0,"text_end_block":0}');
INSERT INTO ensscan_names VALUES ('\x421c4add04d9949db082dbff899dddaa', '\x4d6561646f77', '\x657468', true, 0, '\x307862', 1577836800, '\x6e616d65732e6a736f6e6c', 2, 0, '\x53d3c9b970ad950885a71828e25dda88704942026be6671f035c6d36c5d1ede9', 0);
INSERT INTO ensscan_names VALUES ('\x7df6a47fee60fc0eeeb542f1c063990b', '\x5b643439343661666538636566623065353432363038353066346666626337343232333237666430323336663065326362666361643139343263653136303062655d', '\x657468', true, 0, '\x307863', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 3, 0, '\xd4946afe8cefb0e54260850f4ffbc7422327fd0236f0e2cbfcad1942ce1600be', 0);
INSERT INTO ensscan_names VALUES ('\xa30d70499e4d49e12f3bd0c92ed1032c', '\x73686f70', '\x657468', true, 0, '\x307861', 1614816000, '\x6e616d65732e6a736f6e6c', 1, 3823804800, '\x95b5b9fbb0d3def5b5033d13f74f6c14f8a5b404b26a9082bbaffd77a3a90ea6', 7);
INSERT INTO ensscan_names VALUES ('\xb59d55a795be3dbdcfad13329d95703e', '\x610062', '\x657468', true, 0, '\x', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 6, 0, '\xfe287a854aeacab1d236b782370b69c9ef4d8ff0b8e59d6fc1926a96f79f17fa', 0);
INSERT INTO ensscan_names VALUES ('\xc9e19bc88fc2e116a14902bf8f0800c3', '\x7061792e73686f702e657468', '\x', false, 0, '\x', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 5, 0, '\xadc756803e4eb4ccfb136b73d5f72e3dc0d452d30ae1f4bc82af394c73ce7115', 0);
INSERT INTO ensscan_names VALUES ('\xf1a00a17be5f360b2ee7fb71d6636c68', '\x6c6170736564', '\x657468', true, 0, '\x', 1262304000, '\x6e616d65732e6a736f6e6c', 4, 1325376000, '\xbb8020e8dc3eacc776dd722c14cd6b4040b263db31831dfaec0ef15fb58e780b', 0);
INSERT INTO ensscan_names VALUES ('\x67cc24fbbb60cae9ffdf47f4f6232461', '\x7a6f7276616e6578', '\x657468', true, 2, '\x', 9223372036854775807, '\x6272616e64732e747874', 1, 0, '\x6c611672504b3f2f66ad12218d5584203598d0994868f4228cdde9d0a5ae627a', 0);
INSERT INTO ensscan_names VALUES ('\xc73e2ca3db4b04fe2d784031816ea2ad', '\x6272656c6d6f6e742e6f7267', '\x', false, 1, '\x', 9223372036854775807, '\x6272616e64732e747874', 2, 0, '\x2478575826edbef4cc687b135b1cee6809ebfc4ebb6fb175502c07f8c000d1bb', 0);
ALTER TABLE ONLY ensscan_keys
    ADD CONSTRAINT ensscan_keys_pkey PRIMARY KEY (key, name_digest);
ALTER TABLE ONLY ensscan_names
    ADD CONSTRAINT ensscan_names_pkey PRIMARY KEY (digest);
CREATE INDEX ensscan_protected ON ensscan_names USING btree (digest) WHERE (protection > 0);
