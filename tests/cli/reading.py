"""What the tests of the readers share."""

from decimal import Decimal

from harness import CommandTest


class ReadingTest(CommandTest):
    def paths(self, name, content, *options):
        """Every qualifying path as (vertices joined by ">", length), sorted."""
        listed = self.answers("list", self.file(name, content), *options)
        return sorted((">".join(path["vertices"]), Decimal(path["length"])) for path in listed)

    def assert_paths(self, expected, name, content, *options):
        wanted = sorted((vertices, Decimal(length)) for vertices, length in expected.items())
        self.assertEqual(self.paths(name, content, *options), wanted)

    def assert_refused(self, parts, name, content, *options, status=1):
        message = self.refusal(status, "count", self.file(name, content), *options)
        for part in parts:
            self.assertIn(part, message)

    def facts(self, name, content, *options):
        return self.rows("count", self.file(name, content), *options)

    def warnings(self, name, content, *options):
        """What a count that succeeds writes to standard error."""
        return self.finish("count", self.file(name, content), *options).stderr
