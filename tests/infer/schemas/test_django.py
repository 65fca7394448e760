"""A freshly migrated Django project is filled with no edit, and its models accept the rows."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("django")
pytest.importorskip("sqlglot")

MODELS = """
import uuid
from django.conf import settings
from django.db import models

class Organization(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(max_length=80)
    slug = models.SlugField(unique=True)
    website = models.URLField()
    created_at = models.DateTimeField(auto_now_add=True)

class Owned(models.Model):
    organization = models.ForeignKey(Organization, models.CASCADE)
    created_at = models.DateTimeField(auto_now_add=True)
    class Meta:
        abstract = True

class Customer(Owned):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True)
    name = models.CharField(max_length=60)
    email = models.EmailField(unique=True)
    last_ip = models.GenericIPAddressField(null=True, blank=True)
    settings = models.JSONField(default=dict, blank=True)

class Tag(Owned):
    name = models.CharField(max_length=30)
    class Meta:
        unique_together = [("organization", "name")]

class Invoice(Owned):
    customer = models.ForeignKey(Customer, models.PROTECT)
    token = models.UUIDField(default=uuid.uuid4, unique=True)
    total = models.DecimalField(max_digits=8, decimal_places=2)
    quantity = models.PositiveSmallIntegerField()
    due_date = models.DateField()
    paid_at = models.DateTimeField(null=True, blank=True)
    tags = models.ManyToManyField(Tag)
"""
START = """
import django
from django.conf import settings
from django.core.management import call_command
apps = [f"django.contrib.{x}" for x in ("admin", "auth", "contenttypes", "sessions")] + ["shop"]
database = {"ENGINE": "django.db.backends.sqlite3", "NAME": "app.db"}
settings.configure(INSTALLED_APPS=apps, DATABASES={"default": database}, SECRET_KEY="x")
django.setup()
from django.contrib.auth.models import Permission, User
"""
MIGRATE = """
call_command("makemigrations", "shop")
call_command("migrate")
User.objects.create_superuser("admin", "admin@example.com", "secret")
"""
VALIDATE = """
from django.db.models import F
from shop.models import *
for model in (User, Organization, Customer, Tag, Invoice, Invoice.tags.through):
    assert model.objects.count() >= 5, model
    for row in model.objects.all():
        row.full_clean()
assert User.objects.get(pk=1).check_password("secret") and User.objects.count() > 50
assert Permission.objects.count() == 4 * len(django.apps.apps.get_models())
assert not Invoice.objects.exclude(customer__organization=F("organization"))
assert not Invoice.tags.through.objects.exclude(tag__organization=F("invoice__organization"))
assert not Invoice.objects.filter(created_at__lt=F("customer__created_at"))
assert User.objects.create_user("next").pk == User.objects.count()
Tag.objects.create(organization=Organization.objects.first(), name="next")
call_command("migrate", check_unapplied=True)
"""


def in_django(code):
    done = subprocess.run([sys.executable, "-c", START + code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_a_migrated_project(cli):
    Path("shop").mkdir()
    Path("shop/__init__.py").touch()
    Path("shop/models.py").write_text(MODELS)
    in_django(MIGRATE)
    made = cli("spec app.db -o fixtures.toml")
    assert made.code == 0 and "may break" not in made.err
    rows = cli("table --spec fixtures.toml --data-only -o app.db")
    assert rows.code == 0, rows.err
    in_django(VALIDATE)
