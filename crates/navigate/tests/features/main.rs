//! Each test is a small project in one string, run against a miniature standard library. No JDK is needed.

mod currency;
mod fixture;
mod half_typed;
mod hierarchy;
mod hover;
mod inference;
mod lombok;
mod lombok_members;
mod outside;
mod possible;
mod receivers;
mod references;
mod rename;
mod rename_moves;
mod rename_plans;
mod rename_repairs;
mod scopes;
mod symbols;
mod types;
