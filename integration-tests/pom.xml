<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
		xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
	<modelVersion>4.0.0</modelVersion>

	<parent>
		<groupId>dev.graceful</groupId>
		<artifactId>graceful-parent</artifactId>
		<version>0.1.0</version>
	</parent>

	<artifactId>graceful-integration-tests</artifactId>
	<packaging>pom</packaging>
	<name>Graceful Integration Tests</name>
	<description>Tests on whole applications. Each module has the class path that its users would have.</description>

	<modules>
		<module>support</module>
		<module>core</module>
		<module>servers</module>
		<module>work</module>
		<module>messaging</module>
		<module>jobs</module>
		<module>flows</module>
		<module>parity</module>
		<module>operations</module>
	</modules>

	<properties>
		<maven.install.skip>true</maven.install.skip>
	</properties>

</project>
